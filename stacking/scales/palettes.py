"""Colours by name: single colours, ramps, and the sequence given to classes."""

import re
from typing import Any

import numpy as np

from stacking.errors import DataError, suggest

Ramp = str | tuple[str, ...]
"""The name of a matplotlib colormap, or colours that are evenly spaced along a ramp."""


def _from_hex(text: str) -> np.ndarray:
    return np.frombuffer(bytes.fromhex(text), np.uint8).reshape(-1, 3)


# Okabe and Ito's eight, strongest on white first, then twelve that keep clear of them and of grey.
CLASS_COLORS = _from_hex(
    "0072b2 d55e00 009e73 e69f00 cc79a7 56b4e9 f0e442 000000 "
    "332288 882255 999933 7fe0c8 8c510a 9d4edd 14532d ff9f9b e6194b 8fd744 c5b0f5 f032e6"
)
MISSING_COLOR = (170, 170, 170)
OTHER_COLOR = (214, 196, 158)

# Every fifteenth entry of viridis, which spares the default plot the import of matplotlib.
_VIRIDIS = _from_hex(
    "440154 481769 472a7a 433d84 3d4e8a 355e8d 2e6d8e 297b8e 23898e "
    "1f978b 21a585 2eb37c 46c06f 65cb5e 89d548 b0dd2f d8e219 fde725"
)
# Blue to red, through a pale straw that is told from the paper and from the grey of missing values.
DIVERGING = ("#1b3a85", "#3878b8", "#8bbcd9", "#ebe5c4", "#eea463", "#d1532f", "#86122a")
_HEX = re.compile(r"#([0-9a-f]{3}|[0-9a-f]{6})", re.IGNORECASE)


def rgb(spec: Any) -> tuple[int, int, int]:
    """A colour from "#rrggbb", a name, three integers to 255, or three floats to 1."""
    channels = _from_text(spec.strip()) if isinstance(spec, str) else _from_numbers(spec)
    if channels is None:
        raise DataError(
            f'{spec!r} is not a colour. Give a name such as "teal", "#008080" or (0, 128, 128).'
        )
    red, green, blue = (round(channel) for channel in channels)
    return red, green, blue


def _from_text(text: str) -> list[float] | None:
    if _HEX.fullmatch(text):
        digits = text[1:] if len(text) == 7 else "".join(2 * digit for digit in text[1:])
        return list(bytes.fromhex(digits))
    if text.lower() == "none":
        return None
    from matplotlib.colors import to_rgb

    try:
        return [255 * channel for channel in to_rgb(text)]
    except ValueError:
        return None


def _from_numbers(spec: Any) -> list[float] | None:
    try:
        channels = np.asarray(spec)
    except ValueError:
        return None
    if channels.shape not in ((3,), (4,)) or channels.dtype.kind not in "iuf":
        return None
    channels = channels[:3]
    if channels.dtype.kind == "f" and channels.max() <= 1:
        channels = channels * 255
    return channels.tolist() if ((channels >= 0) & (channels <= 255)).all() else None


def ramp(name: Ramp, steps: int) -> np.ndarray:
    """`steps` colours (uint8 RGB) from end to end of a ramp."""
    along = np.linspace(0, 1, steps)
    if isinstance(name, tuple):
        colors = _blended(np.array([rgb(color) for color in name]), along)
    elif name in ("viridis", "viridis_r"):
        colors = _blended(_VIRIDIS if name == "viridis" else _VIRIDIS[::-1], along)
    else:
        from matplotlib import colormaps

        if not isinstance(name, str) or name not in colormaps:
            raise DataError(f'There is no ramp "{name}". {suggest(name, colormaps, "ramps")}')
        colors = colormaps[name](along)[:, :3] * 255
    return np.rint(colors).astype(np.uint8)


def _blended(anchors: np.ndarray, along: np.ndarray) -> np.ndarray:
    stops = np.linspace(0, 1, len(anchors))
    return np.column_stack([np.interp(along, stops, channel) for channel in anchors.T])
