"""A household's gas and electricity, in flattened dots (Dang et al., Figure 5b)."""

import dotstack


def build() -> dotstack.Plot:
    return dotstack.dots(
        dotstack.sample("utilities"),
        "kwh",
        "ccf",
        size=0.11,
        aspect=0.3,
        title="Monthly use of electricity (kWh) and gas (100 cubic feet)",
    )


if __name__ == "__main__":
    build().show()
