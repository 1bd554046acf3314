import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stacking.algorithms.dots import default_size, stack, stack_columns
from stacking.errors import DataError

METHODS = ["auto", "exact", "grid", "wilkinson"]


@pytest.mark.parametrize("method", METHODS)
def test_rows_that_cannot_be_placed_are_left_out(method):
    values = [1, np.nan, np.inf, -np.inf, 1, 7, 9, 5]
    stacks = stack(values, 1, [1, 0.5, 1, 1, 2, 0, np.nan, 1], method)
    assert stacks.labels.tolist() == [0, -1, -1, -1, 0, -1, -1, 1]
    assert stacks.counts.tolist() == [3, 1]
    assert stacks.counts.dtype == np.int64


@pytest.mark.parametrize("method", ["exact", "grid"])
def test_a_gap_in_either_column_leaves_the_row_out(method):
    stacks = stack([[0, np.nan], [1, 2], [np.nan, 9]], 1, method=method)
    assert stacks.labels.tolist() == [-1, 0, -1]
    assert stacks.centers.tolist() == [[1, 2]]


def test_masked_values_are_left_out():
    assert stack(np.ma.array([1, 1, 1], mask=[0, 1, 0]), 1).labels.tolist() == [0, -1, 0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rows", [0, 3])
def test_nothing_to_stack(method, rows):
    for dimensions in (1,) if method == "wilkinson" else (1, 2):
        for weights in (None, np.ones(rows)):
            stacks = stack(np.full((rows, dimensions), np.nan), 1, weights, method)
            assert (stacks.centers.shape, stacks.counts.shape) == ((0, dimensions), (0,))
            assert stacks.labels.tolist() == [-1] * rows


@pytest.mark.parametrize("method", ["exact", "grid"])
def test_memory_layout_does_not_matter(method):
    points = np.random.default_rng(0).random((200, 2))
    expected = stack(points, 0.2, method=method).labels
    packed = np.zeros(200, [("flag", "u1"), ("point", "f8", 2)])
    packed["point"] = points
    for layout in (np.asfortranarray(points), points[::-1].copy()[::-1], packed["point"]):
        assert_array_equal(stack(layout, 0.2, method=method).labels, expected)


@pytest.mark.parametrize("method", ["exact", "grid"])
def test_the_widest_range_does_not_overflow(method):
    points = np.array([[-1.7e308, 0], [1.7e308, 1e308], [0, 0], [0, 0.1]])
    assert stack(points, 1, method=method).counts.tolist() == [2, 1, 1]
    assert stack(points[:, 0], 1, method=method).counts.tolist() == [2, 1, 1]


def test_large_whole_weights_stay_exact():
    assert stack([0, 0, 9], 1, [2**60 + 1, 2, 1]).counts.tolist() == [2**60 + 3, 1]
    assert stack([0, 0], 1, [2**62, 2**62]).counts.tolist() == [2.0**63]


def test_tiny_weights_survive_beside_huge_ones():
    stacks = stack([0, 5, 9, 9], 1, [1e30, 5e-9, 1e-9, 2e-9])
    assert_allclose(stacks.counts, [1e30, 5e-9, 3e-9], rtol=1e-14)
    assert stacks.labels.tolist() == [0, 1, 2, 2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"weights": [1, 1, -2]}, "row 2 is -2"),
        ({"weights": [1, np.inf, 1]}, "row 1 is inf"),
        ({"weights": [1e308] * 3}, "add up"),
        ({"weights": [1, 1]}, "each of 3 rows"),
        ({"weights": ["a", "b", "c"]}, "weights"),
        *[({"size": size}, "size") for size in (0, -1, np.nan, np.inf, None, "1km", [1, 2])],
        ({"method": "fast"}, "'fast'"),
        ({"smooth": True}, "smooth"),
        ({"points": np.zeros((3, 2)), "method": "wilkinson"}, "one dimension"),
        *[({"points": np.zeros(shape)}, "shape") for shape in [(), (3, 0), (3, 3), (3, 2, 1)]],
        *[({"points": points}, "real numbers") for points in (["a"], [[1, 2], [3]], [1j])],
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(DataError, match=message):
        stack(**{"points": [1, 2, 3], "size": 1, **arguments})


def test_bad_columns_are_refused():
    x = np.zeros(3)
    for columns in ([], [x, x, x], [x, x[:2]], [x[:, None]]):
        with pytest.raises(DataError, match="columns"):
            stack_columns(columns, 1)
    for spans in ([0], [1, 1]):
        with pytest.raises(DataError, match="span"):
            stack_columns([x], 1, spans=spans)


def test_default_size():
    assert default_size(100, 1) == default_size(10_000, 2) == pytest.approx(0.025)
    assert (default_size(10**8, 1), default_size(10**8, 2)) == (0.004, 0.006)
    assert default_size(0, 1) == 0.25
    with pytest.raises(DataError):
        default_size(5, 3)
