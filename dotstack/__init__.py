"""Stacked plots on the GPU."""
