"""Even stacks for a large table of cells, from tiles that were relaxed beforehand.

Relaxing every tile takes several times as long as counting ten million rows. So the table is
*paved* with a repeating pattern of equal tiles, and only those at a peak or an edge are relaxed.
"""

from stacking.algorithms.dots.paving.stacks import FEWEST_OCCUPIED, pave, tallest_first
from stacking.algorithms.dots.paving.table import CellTable, suits

__all__ = ["FEWEST_OCCUPIED", "CellTable", "pave", "suits", "tallest_first"]
