"""Rebuild the pictures in docs/algorithms.md that compare the paper's stacks with even ones."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from PIL import Image

import dotstack

PICTURES = Path(__file__).resolve().parents[1] / "docs" / "pictures"


def compare(name: str, table: pd.DataFrame, **keywords: Any) -> None:
    """Save a dot plot of the table by each method, side by side."""
    plots = [dotstack.dots(table, *table, method=each, **keywords) for each in ("exact", "even")]
    pixels = np.hstack([plot.render() for plot in plots])
    Image.fromarray(pixels).convert("RGB").save(PICTURES / f"{name}.webp", quality=80, method=6)


def main() -> None:
    random = np.random.default_rng(0)
    line = pd.DataFrame({"x": random.uniform(0, 100, 30_000)})
    compare("even_line", line, binwidth=2, pixels=(560, 260))
    places = np.repeat([(0.25, 0.3), (0.55, 0.7), (0.8, 0.35)], 250, axis=0)
    points = np.vstack([random.random((150_000, 2)), random.normal(places, 0.002)])
    compare("even_plane", pd.DataFrame(points, columns=["x", "y"]), size=0.04, pixels=(560, 420))


if __name__ == "__main__":
    main()
