"""Suicides in West Germany, 1974-77, linked to their factor levels (Hurley, Figures 8 and 9)."""

import dotstack


def build() -> dotstack.Figure:
    deaths = dotstack.sample("suicide").query("count > 0").reset_index(drop=True)
    ages = dotstack.bars(deaths, "age", weight="count", binwidth=5, title="By age")
    methods = dotstack.bars(deaths, "method", weight="count", sort="median", title="By method")
    factors = dotstack.levels(
        deaths, ["age", "method", "sex"], weight="count", title="Click a level to select it"
    )
    title = "Suicides in West Germany, 1974-77: the female share"
    figure = dotstack.Figure([factors, ages, methods], title=title, pixels=(1200, 1000))
    factors.select("sex == 'female'")
    return figure


if __name__ == "__main__":
    build().show()
