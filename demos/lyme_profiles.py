"""Lyme disease by state and year, before and after sorting the states (as in Carr and Olsen).

The file has a row for each state: its name, then a column of cases for each year. The US Centers
for Disease Control and Prevention publish the counts.
"""

import sys

import dotstack


def build(file: str) -> dotstack.Figure:
    table = dotstack.read(file)
    plots = [
        dotstack.profiles(table, {"rows": how, "columns": "none"}, percent=True, cap=15, title=text)
        for how, text in (("none", "In alphabetical order"), ("mst", "Like states together"))
    ]
    title = "Percent of each state's reported cases of Lyme disease, by year"
    return dotstack.Figure(plots, 2, title=title, pixels=(1400, 1500))


if __name__ == "__main__":
    build(*sys.argv[1:]).show()
