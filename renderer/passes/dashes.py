"""Where the dashes of flat lines start."""

import numpy as np

from stacking.scene.marks import Shape


def phases(shape: Shape) -> np.ndarray:
    """How far through its round of colours each line starts, from 0 to 1.

    Lines that started alike would line their dashes up in stripes. The heaviest lie on top and are
    most of the picture, so steps of the golden ratio spread any few of like weight evenly.
    """
    ranks = np.argsort(np.argsort(shape.heights, kind="stable"))
    return ranks * (np.sqrt(5) - 1) / 2 % 1
