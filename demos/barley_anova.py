"""Barley yields split by analysis of variance. Morris stands out in the site by year term."""

import dotstack


def build() -> dotstack.Figure:
    fit = dotstack.anova(dotstack.sample("barley"), "yield ~ variety + year * site", factors="year")
    return fit.plot("same", rows="year", columns="site", pixels=(2100, 900))


if __name__ == "__main__":
    build().show()
