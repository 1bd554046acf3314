"""The top and bottom tubes of arches, cut into the straight pieces that rims.vert draws."""

import numpy as np

from stacking.scene.marks import Shape

_PIECES, _PIECES_IN_A_CROWD = 48, 20
"""For the tallest arch. A quarter of the height is as smooth with half as many."""
_CROWD = 200


def rim_pieces(
    shape: Shape, stretches: np.ndarray, tallest: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each piece's stretch and number, and the u, v and level of its middle."""
    stacks, first, stop = stretches.T
    top = np.maximum(np.minimum(shape.heights[stacks], stop).clip(max=tallest) - 1, 0)
    several = top > first
    tubes = np.concatenate([stretches, stretches[several]])
    levels = np.concatenate([top, first[several]])
    most = _PIECES if len(shape.heights) < _CROWD else _PIECES_IN_A_CROWD
    counts = np.ceil(most * np.sqrt(levels / tallest)).astype(int).clip(1)

    tube = np.arange(len(tubes)).repeat(counts)
    piece = np.arange(len(tube)) - (counts.cumsum() - counts)[tube]
    numbers = np.where(tube < len(stretches), 1 << 16, 0) | counts[tube] << 8 | piece
    along, ends = (piece + 0.5) / counts[tube], shape.ends[tubes[tube, 0]]
    feet = ends[:, 0] + along[:, None] * (ends[:, 1] - ends[:, 0])
    places = np.column_stack([feet, levels[tube] * 4 * along * (1 - along)])
    return np.column_stack([tubes[tube], numbers]), places
