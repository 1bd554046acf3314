"""A household's gas and electricity, coloured by season (Dang et al., Figure 5d)."""

import dotstack


def build() -> dotstack.Plot:
    return dotstack.dots(
        dotstack.sample("utilities"),
        "kwh",
        "ccf",
        size=0.11,
        color="season",
        colors={"winter": "#0072b2", "spring": "#009e73", "summer": "#d55e00", "autumn": "#e69f00"},
        title="Monthly use of electricity (kWh) and gas (100 cubic feet)",
    )


if __name__ == "__main__":
    build().show()
