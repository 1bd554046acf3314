import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pictures import color_at, extent, overlapping, red, texts, turned, words

import dotstack

pytestmark = pytest.mark.usefixtures("gl")
SMALL = (480, 360)
KINDS = {
    "1d": lambda table, **how: dotstack.dots(table, "x", pixels=SMALL, **how),
    "2d": lambda table, **how: dotstack.dots(table, "x", "y", pixels=SMALL, **how),
    "scatter": lambda table, **how: dotstack.scatter(table, "x", "y", pixels=SMALL, **how),
    "geo": lambda table, **how: dotstack.geo(table, "x", "y", pixels=SMALL, **how),
}
every_kind = pytest.mark.parametrize("kind", KINDS)
kinds_with_axes = pytest.mark.parametrize("kind", ["1d", "2d", "scatter"])


def table_of(x, **more):
    return pd.DataFrame({"x": x, "y": x, **more})


def counts(plot):
    return plot.stacks.sort_values(plot.stacks.columns[0])["count"].tolist()


def assert_dots_are_whole(plot):
    left, top, right, bottom = extent(red(plot.render()))
    x0, y0, x1, y1 = plot._view.layout().viewports[0].clip
    assert x0 < left and y0 < top and right < x1 and bottom <= y1 + 1


@every_kind
def test_a_huge_stack_and_a_lone_dot_are_both_in_view(kind):
    plot = KINDS[kind](table_of([1] * 10_000 + [2]), color="red")
    assert counts(plot) == [10_000, 1]
    assert_dots_are_whole(plot)
    for row in (9_999, 10_000):
        assert row in plot.rows(plot.pick(*plot.locate(row)).stack).index


@pytest.mark.parametrize("pixels", [(1000, 400), (400, 900)])
@pytest.mark.parametrize("size", [0.02, 0.15], ids=["touching", "overlapping"])
def test_the_count_axis_reads_true_at_the_tops_and_dots_are_round(pixels, size):
    table = table_of([1] + [2] * 5 + [3] * 20)
    plot = dotstack.dots(table, "x", color="red", size=size, pixels=pixels)
    dots = red(plot.render())
    ticks = [t for t in texts(plot) if t.text.isdigit() and t.box[2] < extent(dots)[0]]
    assert len(ticks) > 2
    heights = [(tick.box[1] + tick.box[3]) / 2 for tick in ticks]
    axis = np.polyfit([int(tick.text) for tick in ticks], heights, 1)
    for row, count in ((0, 1), (1, 5), (6, 20)):
        top = dots[:, int(plot.locate(row)[0])].argmax()
        assert top == pytest.approx(np.polyval(axis, count), abs=1.2)
    left, top, right, bottom = extent(dots[:, : int(plot.locate(0)[0] + plot.locate(1)[0]) // 2])
    assert right - left == pytest.approx(bottom - top, abs=1.5)


def test_the_count_axis_of_a_map_reads_true_at_the_tallest_tower():
    table = pd.DataFrame({"lon": [0, 5, 9], "lat": [40, 44, 47], "n": [10, 200, 50]})
    plot = turned(dotstack.geo(table, weight="n", color="red", size=0.01), 0, 15)
    tick = next(text for text in texts(plot) if text.text == "200")
    assert extent(red(plot.render()))[1] == pytest.approx((tick.box[1] + tick.box[3]) / 2, abs=1.5)


@every_kind
def test_colour_never_changes_a_stack(kind):
    table = table_of([1, 1, 2, 2, 3, 3], c=list("ababab"))
    plot = KINDS[kind](table, color="c")
    assert counts(plot) == [2, 2, 2]
    pd.testing.assert_frame_equal(plot.stacks, KINDS[kind](table).stacks)


@every_kind
def test_no_rows_give_an_empty_frame_with_a_note(kind):
    plot = KINDS[kind](table_of(np.empty(0)), color="red")
    assert plot.stacks.empty and "No rows" in words(plot)
    assert not red(plot.render()).any() and plot.pick(240, 180) is None


@every_kind
@pytest.mark.parametrize("rows", [1, 7])
def test_a_constant_column_is_one_centred_stack(kind, rows):
    plot = KINDS[kind](table_of([5.0] * rows), color="red")
    assert plot.stacks.iloc[:, [0, -1]].to_numpy() == pytest.approx(np.array([[5, rows]]))
    assert plot.locate(0)[0] == pytest.approx(SMALL[0] / 2, abs=25)
    assert_dots_are_whole(plot)


@every_kind
@pytest.mark.parametrize(
    "values",
    [
        [np.nan, 1, np.inf, 2, -np.inf, 3],
        pd.array([None, 1, None, 2, None, 3], "Int64"),
        np.array([None, 1, None, 2.0, None, 3], object),
    ],
    ids=["floats", "nullable", "objects"],
)
def test_missing_values_are_left_out_and_reported_once(kind, values):
    with warnings.catch_warnings(record=True) as reports:
        warnings.simplefilter("always")
        plot = KINDS[kind](table_of(values).set_axis(list("uvwxyz")))
        plot.update(title="Again").render()
    assert [str(report.message)[:15] for report in reports] == ["Left out 3 of 6"]
    assert reports[0].filename == __file__
    assert plot.omitted == 3 and plot.locate(0) is None
    for row, label in ((1, "v"), (3, "x"), (5, "z")):
        hit = plot.pick(*plot.locate(row))
        assert hit.row == row and plot.rows(hit.stack).index.tolist() == [label]


def test_a_missing_class_is_grey_and_changes_no_other_colour():
    def colors(classes):
        plot = KINDS["1d"](table_of([1, 2, 3], c=classes), color="c", size=0.2)
        return plot, [color_at(plot.render(), plot.locate(row)) for row in range(3)]

    (plot, with_gap), (_, whole) = colors([None, "a", "b"]), colors(["a", "a", "b"])
    assert "missing" in words(plot) and plot.omitted == 0
    assert np.ptp(with_gap[0]) < 12 < np.ptp(whole[0])
    assert np.abs(np.subtract(with_gap[1:], whole[1:])).max() < 8


@kinds_with_axes
@pytest.mark.parametrize(
    ("values", "label"),
    [
        (pd.to_datetime(["2019-03-01", "2021-06-01", "2024-01-01"]), "202"),
        (pd.date_range("2020-01-01", periods=3, freq="400D", tz="Asia/Tokyo"), "202"),
        (pd.to_timedelta([1, 5, 9], unit="h"), "h"),
        ([False, True], "True"),
        (pd.Categorical(["low", "mid", "high"], ["low", "mid", "high"], ordered=True), "mid"),
    ],
    ids=["dates", "zoned", "durations", "booleans", "ordered"],
)
def test_other_types_keep_their_order_and_their_type(kind, values, label):
    table = table_of(values)
    plot = KINDS[kind](table)
    assert plot.stacks["x"].sort_values().tolist() == table["x"].tolist()
    assert plot.stacks["x"].dtype.kind == table["x"].dtype.kind
    assert (np.diff([plot.locate(row)[0] for row in range(len(table))]) > 0).all()
    assert any(label in word and "row" not in word for word in words(plot))


def test_a_categorical_y_gives_a_row_of_dots_for_each_level():
    table = pd.DataFrame({"x": [1, 1, 1, 2], "y": list("aabb")})
    plot = KINDS["2d"](table, size=1.5)
    assert plot.stacks.groupby("y", observed=True)["count"].sum().to_dict() == {"a": 2, "b": 2}
    assert {"a", "b"} <= set(words(plot))


@kinds_with_axes
def test_a_log_axis_transforms_then_filters_then_stacks(kind):
    with pytest.warns(UserWarning, match="Left out 2 of 6"):
        plot = KINDS[kind](table_of([0, -1, 1, 10, 100, 1e4]).assign(y=1), log="x", size=0.05)
    assert sorted(plot.stacks["x"]) == pytest.approx([1, 10, 100, 1e4])
    one, ten, hundred = (plot.locate(row)[0] for row in (2, 3, 4))
    assert hundred - ten == pytest.approx(ten - one, rel=0.1)


@kinds_with_axes
def test_values_far_from_zero_look_as_they_do_near_it(kind):
    values = np.random.default_rng(0).integers(0, 256, (200, 2)) / 256
    near, far = (KINDS[kind](pd.DataFrame(values + by, columns=["x", "y"])) for by in (0, 2**40))
    assert near.stacks["count"].tolist() == far.stacks["count"].tolist()

    def spread(plot):
        # Longer labels may take a wider margin, so compare places within the frame.
        pixels = np.array([plot.locate(row) for row in range(200)])
        return (pixels - pixels.min(axis=0)) / np.ptp(pixels, axis=0)

    assert spread(far) == pytest.approx(spread(near), abs=0.02)
    assert not overlapping(far)


def test_heights_follow_weights_with_no_expansion():
    table = table_of([1, 2, 3, 4, 5], w=[3, 0, 2.5, 1e9, 5e8])
    with pytest.warns(UserWarning, match='zero "w"'):
        plot = KINDS["1d"](table, weight="w", color="red", size=0.05)
    assert counts(plot) == [3, 2.5, 1e9, 5e8]
    dots = red(plot.render())
    low, _, tall, half = (dots[:, int(plot.locate(row)[0])].argmax() for row in (0, 2, 3, 4))
    assert low - half == pytest.approx((low - tall) / 2, abs=1.5)


@every_kind
def test_a_negative_weight_names_its_row(kind):
    with pytest.raises(dotstack.DataError, match="second"):
        KINDS[kind](table_of([1, 2], w=[1, -1]).set_axis(["first", "second"]), weight="w")


@pytest.mark.parametrize("pixels", [(640, 400), (360, 560)])
@pytest.mark.parametrize("kind", ["2d", "geo"])
def test_no_label_overlaps_and_nothing_is_clipped_from_any_angle(kind, pixels):
    random = np.random.default_rng(1)
    table = pd.DataFrame(random.normal((10, 45), 4, (300, 2)), columns=["x", "y"])
    table = table.assign(c=random.choice(["one", "a longer class"], 300), w=1000)
    plot = KINDS[kind](table, weight="w", color="c", colors=["red", "red"], title="A title")
    plot.update(pixels=pixels)
    for azimuth, elevation in product(range(-180, 180, 30), (0, 8, 35, 70, 90)):
        turned(plot, azimuth, elevation)
        assert not overlapping(plot), (azimuth, elevation)
        boxes = np.array([text.box for text in texts(plot)]).reshape(-1, 2)
        assert (boxes >= 0).all() and (boxes <= pixels).all(), (azimuth, elevation)
        assert {"A title", "one"} <= set(words(plot))
        if kind == "2d" and elevation >= 35:
            assert {"x", "y"} <= set(words(plot)), (azimuth, elevation)
    plot.update(color="red", colors=None)
    for angles in ((0, 0), (45, 20), (130, 60), (-90, 90)):
        assert_dots_are_whole(turned(plot, *angles))


def test_hundreds_of_levels_have_their_labels_thinned():
    plot = KINDS["1d"](table_of([f"level {number:03}" for number in range(500)]))
    assert len(plot.stacks) == 500 and not overlapping(plot)
    assert sum(word.startswith("level") for word in words(plot)) > 1


@every_kind
def test_the_smallest_picture_can_be_drawn(kind):
    plot = KINDS[kind](table_of([1, 2, 2], c=list("abc")), color="c", title="A title")
    assert plot.update(pixels=(16, 16)).render().shape == (16, 16, 4)
