"""The world's cities, as towers.

The data is from GeoNames (CC BY 4.0): places of over 500 people, and seats of government.
"""

import dotstack


def build() -> dotstack.Plot:
    cities = dotstack.sample("cities")
    return dotstack.geo(cities, title="Where the world's towns and cities are (GeoNames)")


if __name__ == "__main__":
    build().show()
