"""Barley's two years together, and their differences (Becker et al., Figures 2 and 6)."""

import pandas as pd

import dotstack


def build() -> dotstack.Figure:
    barley = dotstack.sample("barley").astype({"year": str})
    for name in ("site", "variety"):
        order = barley.groupby(name)["yield"].median().sort_values().index
        barley[name] = pd.Categorical(barley[name], order, ordered=True)
    years = barley.pivot(index=["site", "variety"], columns="year", values="yield").reset_index()
    swapped = years["site"].eq("Morris").map({True: -1, False: 1})
    years["1931 less 1932"] = (years["1931"] - years["1932"]) * swapped

    def trimmed_mean(packet) -> None:
        packet.vline(packet.rows["1931 less 1932"].sort_values().iloc[1:-1].mean())

    panels = {"given": "site", "layout": 1}
    both = dotstack.scatter(
        barley, "yield", "variety", color="year", title="Morris is reversed", **panels
    )
    change = dotstack.scatter(
        years,
        "1931 less 1932",
        "variety",
        panel=trimmed_mean,
        title="With its years swapped, Morris fits",
        **panels,
    )
    dotstack.link(both, change, on=["site", "variety"])
    return dotstack.Figure([both, change], pixels=(1100, 1060))


if __name__ == "__main__":
    build().show()
