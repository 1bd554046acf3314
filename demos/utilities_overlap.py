"""A household's gas and electricity, in overlapping dots (Dang et al., Figure 5a)."""

import dotstack


def build() -> dotstack.Plot:
    return dotstack.dots(
        dotstack.sample("utilities"),
        "kwh",
        "ccf",
        size=0.11,
        overlap=0.8,
        title="Monthly use of electricity (kWh) and gas (100 cubic feet)",
    )


if __name__ == "__main__":
    build().show()
