"""392 cars in parallel coordinates, with their lines stacked (Dang et al., Figure 10)."""

import dotstack


def build() -> dotstack.Plot:
    plot = dotstack.parallel(
        dotstack.sample("cars"),
        ["mpg", "cylinders", "horsepower", "weight", "year", "origin"],
        style="stacks",
        title="Cars of 1970 to 1982",
    )
    plot.camera.azimuth, plot.camera.elevation = -8, 52
    return plot


if __name__ == "__main__":
    build().show()
