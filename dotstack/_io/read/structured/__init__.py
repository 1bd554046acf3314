"""Formats that say for themselves where their cells are."""
