"""The velocity of the galaxy NGC 7531, from eight directions (Becker et al., Figure 23).

The file has the columns east_west, north_south and velocity.
"""

import sys

import dotstack


def build(file: str) -> dotstack.Plot:
    plot = dotstack.wireframe(
        file,
        "east_west",
        "north_south",
        "velocity",
        loess=0.25,
        degree=2,
        # In this order, with the middle panel skipped, the viewer walks round the page.
        views=[22.5, 67.5, 112.5, 337.5, 157.5, 292.5, 247.5, 202.5],
        layout=(3, 3),
        skip=[False] * 4 + [True] + [False] * 4,
        pixels=(1280, 1160),
        title="NGC 7531: a loess surface of radial velocity, in km/s",
    )
    plot.camera.elevation = 48
    return plot


if __name__ == "__main__":
    build(*sys.argv[1:]).show()
