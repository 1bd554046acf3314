"""Columns to positions and colours, and the axes and keys that explain them."""

from stacking.scales.colors import RAMP_STEPS, Shading, shade
from stacking.scales.numeric import number_scale
from stacking.scales.palettes import ramp, rgb
from stacking.scales.placing import Placed, place
from stacking.scales.scale import Scale

__all__ = [
    "RAMP_STEPS",
    "Placed",
    "Scale",
    "Shading",
    "number_scale",
    "place",
    "ramp",
    "rgb",
    "shade",
]
