"""The minimal spanning tree, and the walk along it that Carr and Olsen sort by."""

import numpy as np

from stacking.progress import tracked

Tree = list[list[tuple[float, int]]]
"""For each node, the length and far end of each of its links, shortest first."""


def spanning_tree(distances: np.ndarray) -> Tree:
    """Prim's algorithm. SciPy's takes a distance of zero, between equal rows, for no link."""
    count = len(distances)
    tree: Tree = [[] for _ in range(count)]
    nearest, anchors = np.full(count, np.inf), np.zeros(count, int)
    outside, node = np.ones(count, bool), 0
    for _ in tracked(range(count - 1), "Sorting", count - 1):
        outside[node], nearest[node] = False, np.inf
        closer = outside & (distances[node] < nearest)
        nearest[closer], anchors[closer] = distances[node, closer], node
        node = int(nearest.argmin())
        tree[node].append((float(nearest[node]), int(anchors[node])))
        tree[anchors[node]].append((float(nearest[node]), node))
    return [sorted(links) for links in tree]


def traversal(tree: Tree, sizes: np.ndarray) -> list[int]:
    """From one end of the longest path to the other, taking in side branches nearest first.

    The walk starts at the end with the smaller of `sizes`.
    """
    one = _longest_path(tree, 0)[0]
    path = _longest_path(tree, one)
    start = min(path[0], path[-1], key=lambda node: (sizes[node], node))
    spine, order, waiting = set(path), [], [(start, -1)]
    while waiting:
        node, parent = waiting.pop()
        order.append(node)
        children = [child for _, child in tree[node] if child != parent]
        waiting += [(child, node) for child in sorted(children, key=spine.__contains__)[::-1]]
    return order


def _longest_path(tree: Tree, root: int) -> list[int]:
    """From the farthest node back to the root. Links break ties, so that it starts at a leaf."""
    parents, reached = {root: -1}, [(0.0, 0, root)]
    for far, links, node in reached:
        for length, child in tree[node]:
            if child not in parents:
                parents[child] = node
                reached.append((far + length, links + 1, child))
    path = [max(reached)[2]]
    while path[-1] != root:
        path.append(parents[path[-1]])
    return path
