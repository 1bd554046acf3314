"""Rows to stacks of dots, in one or two dimensions. See docs/algorithms.md."""

from stacking.algorithms.dots.methods import stack, stack_columns
from stacking.algorithms.dots.overlap import separate
from stacking.algorithms.dots.sizes import default_size
from stacking.algorithms.dots.stacks import Stacks

__all__ = ["Stacks", "default_size", "separate", "stack", "stack_columns"]
