"""Long eruptions of Old Faithful go with long waits (Dang et al., Figure 1b)."""

import dotstack


def build() -> dotstack.Plot:
    return dotstack.dots(
        dotstack.sample("faithful"),
        "eruptions",
        "waiting",
        title="Old Faithful: eruptions and the waits between them, in minutes",
    )


if __name__ == "__main__":
    build().show()
