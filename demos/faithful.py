"""Old Faithful's eruptions come in two lengths (Dang et al., Figure 1a)."""

import dotstack


def build() -> dotstack.Plot:
    return dotstack.dots(
        dotstack.sample("faithful"),
        "eruptions",
        binwidth=0.07,
        separate=True,
        title="Old Faithful: length of eruptions, in minutes",
    )


if __name__ == "__main__":
    build().show()
