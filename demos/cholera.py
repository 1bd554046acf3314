"""John Snow's cholera deaths in Soho, 1854, which pile up round the Broad Street pump."""

import dotstack


def build() -> dotstack.Plot:
    deaths = dotstack.sample("cholera")
    # One range for both axes keeps the streets to scale.
    limits = {"x": (7, 19), "y": (5.5, 17.5)}
    title = "Deaths from cholera in Soho, 1854"
    return dotstack.dots(deaths, "x", "y", size=0.03, limits=limits, title=title)


if __name__ == "__main__":
    build().show()
