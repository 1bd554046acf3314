"""The fixed sets of words that arguments take. Each stands here once, as a type.

This module imports nothing heavy, so that the command line can list the words in its help.
"""

from typing import Literal

StackingMethod = Literal["auto", "exact", "grid", "even", "wilkinson"]
SortMethod = Literal["median", "pca", "dendrogram", "mst", "none"]
Theme = Literal["light", "dark"]
BrushUnit = Literal["dot", "stack", "class"]
SelectionMode = Literal["replace", "union", "intersect", "difference", "toggle"]
