"""Lyme disease by county, coloured by year (Dang et al., Figures 6 and 7).

The file has a row for each county and year, with the columns lon, lat, year and cases. The US
Centers for Disease Control and Prevention publish the counts.
"""

import sys

import dotstack


def build(file: str) -> dotstack.Plot:
    return dotstack.geo(file, weight="cases", color="year", title="Reported cases of Lyme disease")


if __name__ == "__main__":
    build(*sys.argv[1:]).show()
