"""The colours of everything that is not data.

Each is its light-theme colour and also knows its dark one, so scenes and layouts name a colour
once and only the back ends ask which theme it is.
"""

import numpy as np

FADE = 0.8
"""How far what is not selected goes towards the paper."""


class _Tone(tuple):
    dark: tuple[int, int, int]


def _tone(light: tuple[int, int, int], dark: tuple[int, int, int]) -> tuple[int, int, int]:
    tone = _Tone(light)
    tone.dark = dark
    return tone


def shown(color: tuple[int, int, int], dark: bool) -> tuple[int, int, int]:
    """A colour in a theme. Those of the data are the same in both."""
    return color.dark if dark and isinstance(color, _Tone) else color


def faded_to(dark: bool) -> np.ndarray:
    """A little off the paper, so that faded stacks keep their outline."""
    return np.array([38.0, 42.0, 49.0] if dark else [241.0, 241.0, 241.0])


PAPER = _tone((255, 255, 255), (20, 23, 28))
INK = _tone((34, 37, 41), (232, 235, 239))
SOFT_INK = _tone((92, 98, 106), (172, 179, 188))
RULE = _tone((140, 146, 153), (118, 126, 136))
GRID = _tone((226, 229, 232), (48, 53, 61))
FLOOR = _tone((247, 248, 249), (29, 33, 39))
SEA = _tone((233, 240, 245), (23, 31, 41))
BEYOND = _tone((237, 239, 241), (34, 37, 42))
LAND = _tone((250, 249, 246), (43, 46, 51))
COAST = _tone((172, 182, 190), (84, 95, 107))
BORDER = _tone((196, 197, 197), (82, 85, 90))
MINOR_BORDER = _tone((228, 227, 224), (56, 59, 64))
PROVINCE = _tone((217, 216, 213), (65, 68, 73))
RIVER = _tone((188, 209, 226), (47, 68, 90))
VEILED_SEA = _tone((219, 224, 229), (17, 20, 25))
VEILED_LAND = _tone((229, 229, 228), (28, 30, 34))
SHAPE = _tone((150, 154, 160), (118, 124, 133))
PLACE_NAME = _tone((108, 113, 120), (158, 165, 174))
WATER_NAME = _tone((84, 120, 152), (118, 153, 186))
PARK_NAME = _tone((88, 126, 94), (126, 164, 132))
GRATICULE = _tone((217, 226, 233), (38, 49, 61))
DOT = (0, 114, 178)
ACCENT = _tone((230, 57, 70), (255, 99, 110))
STRIP = _tone((236, 239, 242), (41, 46, 54))
STRIP_BAR = _tone((84, 104, 128), (140, 160, 186))
