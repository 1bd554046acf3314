"""Measuring plots as a reader would: by their pixels and their labels."""

from itertools import combinations

import numpy as np

from renderer.layout.sketch import Text


def turned(plot, azimuth, elevation):
    plot.camera.azimuth, plot.camera.elevation = azimuth, elevation
    return plot


def texts(plot):
    """Every piece of text on the plot, with its `box` in pixels."""
    layout = plot._view.layout()
    return [item for item in (*layout.under.items, *layout.over.items) if isinstance(item, Text)]


def words(plot):
    return [text.text for text in texts(plot)]


def overlapping(plot):
    """The pairs of labels that overlap."""
    return [
        (a.text, b.text)
        for a, b in combinations(texts(plot), 2)
        if (np.maximum(a.box[:2], b.box[:2]) < np.minimum(a.box[2:], b.box[2:])).all()
    ]


def red(picture):
    """Where a picture shows dots coloured "red". Nothing else on a plot is reddish."""
    return picture[..., 0].astype(int) - picture[..., 1] > 90


def extent(mask):
    """The left, top, right and bottom edges of what is true."""
    rows, columns = np.nonzero(mask)
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


def color_at(picture, pixel):
    return picture[int(pixel[1]), int(pixel[0]), :3].astype(int)
