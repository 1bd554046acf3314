"""Geometry to pixels, and pixels back to (stack, level)."""
