"""Everyone aboard the Titanic, in line stacks anchored at the axes (Dang et al., Figure 12)."""

import dotstack


def build() -> dotstack.Plot:
    return dotstack.parallel(
        dotstack.sample("titanic"),
        ["class", "age", "sex", "survived"],
        style="stacks",
        anchored=True,
        color="survived",
        title="The 2,201 people aboard the Titanic",
    )


if __name__ == "__main__":
    build().show()
