"""The smoothness of paper: spread grows with level until logs are taken (Heiberger, Figures 1-3).

The file has a row for each measurement, with the columns lab, material and smoothness. Mandel
(1964) gives the data.
"""

import sys

import dotstack


def build(file: str) -> dotstack.Figure:
    paper = dotstack.read(file)
    y, cells = "smoothness", ("lab", "material")
    raw = dotstack.boxmatrix(paper, y, *cells, size=0.015, title="As measured")
    spread = dotstack.spread(paper, y, cells, size=0.02, title="Spread against level")
    logs = dotstack.boxmatrix(paper, y, *cells, size=0.015, log=y, title="On a log scale")
    title = "Five papers, measured in four laboratories by Bekk's method"
    return dotstack.Figure([raw, spread, logs], 3, title=title, pixels=(1600, 720))


if __name__ == "__main__":
    build(*sys.argv[1:]).show()
