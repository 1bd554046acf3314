"""Stacked lines reveal the word hidden in the artificial Pollen data (Dang et al., Figure 13)."""

import dotstack


def build() -> dotstack.Plot:
    plot = dotstack.parallel(
        dotstack.sample("pollen"),
        style="stacks",
        title="3,848 artificial pollen grains: the tallest wall holds the hidden word EUREKA",
    )
    plot.camera.azimuth, plot.camera.elevation = -14, 32
    return plot


if __name__ == "__main__":
    build().show()
