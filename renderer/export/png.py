"""PNG files."""

from pathlib import Path

import numpy as np
from PIL import Image

_SCREEN_DPI = 96


def write_png(path: Path, picture: np.ndarray, scale: float) -> None:
    """The resolution is recorded, so that a scaled picture prints finer and not larger."""
    dpi = _SCREEN_DPI * scale
    Image.fromarray(picture).save(path, "PNG", dpi=(dpi, dpi), compress_level=6)
