"""Where Atlantic storms were recorded, a map for each year, on one height scale."""

import dotstack


def build() -> dotstack.Plot:
    storms = dotstack.sample("storms")
    recent = storms[storms["year"] > storms["year"].max() - 12].reset_index(drop=True)
    return dotstack.geo(
        recent,
        given="year",
        color="wind",
        size=0.02,
        title="Atlantic storms: wind in knots",
    )


if __name__ == "__main__":
    build().show()
