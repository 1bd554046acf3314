"""Rows to stacks of dots, in one or two dimensions. See docs/algorithms.md."""

from stacking.dots.methods import stack, stack_columns
from stacking.dots.overlap import separate
from stacking.dots.sizes import default_size
from stacking.dots.stacks import Stacks

__all__ = ["Stacks", "default_size", "separate", "stack", "stack_columns"]
