import numpy as np
import pytest
from dots.brute_force import sample
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import lsq_linear
from scipy.spatial.distance import pdist

from stacking.algorithms.dots import separate, stack
from stacking.errors import DataError


def least_movement(x, counts, width):
    """Bounded least squares on the first position and the gaps after it."""
    order = np.argsort(x)
    sums, root = np.tri(len(x)), np.sqrt(counts[order])
    lowest = [-np.inf] + [width] * (len(x) - 1)
    gaps = lsq_linear(sums * root[:, None], x[order] * root, (lowest, np.inf), method="bvls").x
    return (sums @ gaps)[np.argsort(order)]


@pytest.mark.parametrize("seed", range(5))
def test_a_line_moves_as_little_as_possible(seed):
    rng = np.random.default_rng(seed)
    x, counts = rng.random(30) * 10, rng.integers(1, 50, 30)
    moved = separate(x[:, None], counts, 0.025, spans=[10])
    assert_allclose(moved[:, 0], least_movement(x, counts, 0.25), atol=1e-8)


@pytest.mark.parametrize("axis", [0, 1])
def test_each_level_is_a_line_of_its_own(axis):
    rng = np.random.default_rng(5)
    x, levels, counts = rng.random(60), rng.integers(0, 3, 60), rng.integers(1, 9, 60)
    centers = np.roll(np.column_stack([x, levels]), axis, axis=1)
    moved = separate(centers, counts, 0.04, movable=[axis == 0, axis == 1])
    assert_array_equal(moved[:, 1 - axis], levels)
    for level in range(3):
        row = levels == level
        assert_allclose(moved[row, axis], least_movement(x[row], counts[row], 0.04), atol=1e-8)


def test_stacks_with_no_need_or_no_leave_to_move_stay():
    centers = np.array([[0.1, 0.3], [0.7, 0.9]])
    assert_array_equal(separate(centers, [1, 2], 0.1), centers)
    assert_array_equal(separate(centers[:, :1], [1, 2], 0.1), centers[:, :1])
    assert_array_equal(separate(centers, [1, 2], 5, movable=[False, False]), centers)
    assert separate(np.empty((0, 2)), [], 1).shape == (0, 2)


def test_the_taller_of_two_moves_less():
    moved = separate([[0, 0], [3, 0.4]], [1, 3], 1, spans=[10, 1])
    assert_allclose(moved, [[-2.25, -0.3], [3.75, 0.5]])


def test_coincident_stacks_part():
    assert pdist(separate([[1, 1], [1, 1]], [1, 1], 1)) == pytest.approx(1)


@pytest.mark.parametrize("rows", [300, 20_000])
def test_a_crowd_overlaps_less_within_a_bound_and_in_any_order(rows):
    stacks = stack(sample("clustered", rows, 2, 0), 0.03)
    moved = separate(stacks.centers, stacks.counts, 0.03)

    def overlap(centers):
        return (np.maximum(0.03 - pdist(centers), 0) ** 2).sum()

    assert overlap(moved) < overlap(stacks.centers)
    assert np.linalg.norm(moved - stacks.centers, axis=1).max() <= 0.015 + 1e-12
    assert_array_equal(separate(stacks.centers[::-1], stacks.counts[::-1], 0.03), moved[::-1])


@pytest.mark.parametrize(
    "arguments",
    [{"centers": [0, np.nan]}, {"counts": [1]}, {"counts": [1, 0]}, {"size": 0}, {"movable": []}],
)
def test_bad_arguments_are_named(arguments):
    with pytest.raises(DataError, match=next(iter(arguments))):
        separate(**{"centers": [0, 1], "counts": [1, 1], "size": 1, **arguments})
