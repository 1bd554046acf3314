"""Columns to positions and colours, and the axes and keys that explain them."""

from stacking.scales.colors import RAMP_STEPS, ColoredColumn, color_column
from stacking.scales.numeric import number_scale
from stacking.scales.palettes import ramp, rgb
from stacking.scales.placing import Omitted, ScaledColumn, place
from stacking.scales.scale import Scale

__all__ = [
    "RAMP_STEPS",
    "ColoredColumn",
    "Omitted",
    "Scale",
    "ScaledColumn",
    "color_column",
    "number_scale",
    "place",
    "ramp",
    "rgb",
]
