"""Where each airline flies from New York, before and after sorting (as in Carr and Olsen)."""

import pandas as pd

import dotstack


def build() -> dotstack.Figure:
    flights = dotstack.sample("flights")
    table = pd.crosstab(flights["carrier"], flights["dest"]).reset_index()
    plots = [
        dotstack.profiles(table, sort, percent=True, cap=30, title=title)
        for sort, title in (("none", "In alphabetical order"), ("mst", "Sorted both ways"))
    ]
    title = "Percent of each airline's flights from New York, by destination, 2013"
    return dotstack.Figure(plots, 2, title=title, pixels=(1500, 800))


if __name__ == "__main__":
    build().show()
