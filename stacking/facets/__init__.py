"""Trellis displays (Becker et al., 1996): a plot repeated over subsets of its rows; and filters."""
