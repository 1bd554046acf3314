"""A household's bills as a parallel coordinate dot plot (Dang et al., Figure 8b)."""

import dotstack


def build() -> dotstack.Plot:
    plot = dotstack.parallel(
        dotstack.sample("utilities"),
        ["temp", "ccf", "gas_bill", "kwh", "elec_bill"],
        color="season",
        colors={"winter": "#0072b2", "spring": "#009e73", "summer": "#d55e00", "autumn": "#e69f00"},
        title="Monthly temperature (°F), gas (100 cubic feet), electricity (kWh) and bills ($)",
    )
    plot.camera.azimuth, plot.camera.elevation = -24, 34
    return plot


if __name__ == "__main__":
    build().show()
