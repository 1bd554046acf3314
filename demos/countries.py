"""People who live in towns, placed by country code and coloured by the size of their town."""

import pandas as pd

import dotstack

SIZES = {"under 100,000": 0, "100,000 to a million": 1e5, "over a million": 1e6}


def build() -> dotstack.Plot:
    towns = dotstack.sample("cities")
    size = pd.cut(towns["population"], [*SIZES.values(), 1e9], labels=list(SIZES), right=False)
    wide = towns.pivot_table("population", "country", size, "sum", observed=False)
    wide = wide[wide.sum(axis=1) > 0].rename(columns=str).reset_index()
    return dotstack.geo(
        wide,
        region="country",
        weight=list(SIZES),
        colors=["#f0b429", "#d55e00", "#5b1a63"],
        size="350km",
        title="People in towns, by the size of the town (GeoNames)",
    )


if __name__ == "__main__":
    build().show()
