"""Smokers linked to their brands: who smokes those high in nicotine? (Hurley, Figure 1).

The first file has a row for each smoker, with the columns brand, puffed_smoke and blood_nicotine.
The second has a row for each brand, with brand and nicotine. Hand and Taylor (1987) give the data.
"""

import sys

import dotstack


def build(smokers_file: str, brands_file: str) -> dotstack.Figure:
    smokers = dotstack.scatter(
        smokers_file, "puffed_smoke", "blood_nicotine", size=0.025, title="Smokers"
    )
    brands = dotstack.bars(brands_file, "nicotine", binwidth=2, title="Brands")
    dotstack.link(smokers, brands, on="brand")
    brands.select("nicotine >= 14")
    title = "The brands highest in nicotine, and the people who smoke them"
    return dotstack.Figure([smokers, brands], title=title, pixels=(1280, 600))


if __name__ == "__main__":
    build(*sys.argv[1:]).show()
