"""Barley yields, where the years at Morris look swapped (Becker et al., Figure 1)."""

import dotstack


def build() -> dotstack.Plot:
    # As text the years are categories, so they too go in order of their medians.
    barley = dotstack.sample("barley").astype({"year": str})
    return dotstack.scatter(
        barley,
        "yield",
        "variety",
        given=["year", "site"],
        layout=(2, 6),
        vline="median",
        pixels=(760, 1160),
        title="Barley: 1931 beat 1932 everywhere but at Morris",
    )


if __name__ == "__main__":
    build().show()
