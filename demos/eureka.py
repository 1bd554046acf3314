"""Three gestures find the word hidden in the artificial Pollen data (Dang et al., Figure 10)."""

import dotstack

UPRIGHT = "\N{MINUS SIGN}(ridge + 2.4 crack)"


def build() -> dotstack.Figure:
    pollen = dotstack.sample("pollen")
    axes = list(pollen.columns)
    # Against ridge alone the word is upside down, and runs downhill.
    pollen[UPRIGHT] = -(pollen["ridge"] + 2.4 * pollen["crack"])
    walls = dotstack.parallel(
        pollen, axes, "stacks", size=0.04, title="1. Brush the central stacks"
    )
    walls.camera.azimuth, walls.camera.elevation = -14, 32
    tallest = walls.rows(walls.stacks["count"].idxmax())
    walls.select(pollen.index.isin(tallest.index))
    for column, low, high in (("ridge", -2, 1), ("nub", -1, 1), ("density", -1.5, 2)):
        walls.brush_axis(column, low, high, mode="intersect")

    opened = walls.selection.open(title="2. Open the selection")
    opened.camera.azimuth, opened.camera.elevation = -14, 32
    word = walls.selection.open("scatter", x="crack", y=UPRIGHT, size=0.012, title="3. Scatter it")
    title = "A word hidden among 3,848 artificial pollen grains"
    return dotstack.Figure([walls, opened, word], title=title, pixels=(1280, 800))


if __name__ == "__main__":
    build().show()
