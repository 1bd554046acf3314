"""Banking to 45 degrees, by the median slope."""

import numpy as np


def banking(dx: np.ndarray, dy: np.ndarray) -> float:
    """The height over the width that centres some segments, in shares of the axes, on 45 degrees.

    Level and upright segments say nothing about it, and with no others it is 1.
    """
    slanted = (dx != 0) & (dy != 0) & np.isfinite(dx + dy)
    return float(np.median(np.abs(dx[slanted] / dy[slanted]))) if slanted.any() else 1.0
