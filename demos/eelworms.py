"""Soil fumigants against eelworms: each line of an analysis of covariance (Heiberger, Figure 7).

The file has a row for each plot, with the columns block, ctl_vs_trt, dose, fumigant, first_count
and second_count. Cochran and Cox (1957) give the data.
"""

import sys

import dotstack


def build(file: str) -> dotstack.Figure:
    formula = "second_count ~ block + first_count + ctl_vs_trt / dose / fumigant"
    fit = dotstack.anova(file, formula, factors=["block", "dose"])
    return fit.plot("same", rows="dose", columns="fumigant")


if __name__ == "__main__":
    build(*sys.argv[1:]).show()
