"""`where` draws some rows on the scales of them all."""

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.kinds import KINDS

pytestmark = pytest.mark.filterwarnings("error")

FORMS = {
    "flat dots": ("dots", {"x": "x"}),
    "rows of dots": ("dots", {"x": "x", "y": "side", "color": "side"}),
    "towers": ("dots", {"x": "x", "y": "y", "size": 0.15}),
    "weighted": ("dots", {"x": "x", "y": "y", "size": 0.15, "weight": "w", "height": "log"}),
    "parts": ("dots", {"x": "x", "weight": ["w", "z"]}),
    "cut": ("dots", {"x": "x", "y": "y", "size": 0.3, "cap": 9}),
    "panels": ("dots", {"x": "x", "y": "y", "size": 0.15, "given": "side"}),
    "banked": ("scatter", {"x": "x", "y": "y", "given": "side", "loess": True, "bank": True}),
    "scatter": ("scatter", {"x": "x", "y": "y", "color": "z"}),
    "wireframe": ("wireframe", {"x": "x", "y": "y", "z": "z"}),
    "geo": ("geo", {"lon": "x", "lat": "y", "basemap": None, "size": 0.1}),
    "bars": ("bars", {"x": "x"}),
    "levels": ("levels", {"columns": ["side", "third"]}),
    "parallel dots": ("parallel", {"columns": ["x", "y", "side"]}),
    "parallel stacks": ("parallel", {"columns": ["x", "y"], "style": "stacks"}),
    "parallel lines": ("parallel", {"columns": ["x", "y"], "style": "lines"}),
    "profiles": ("profiles", {"columns": ["x", "y"]}),
    "boxes": ("boxmatrix", {"response": "z", "rows": "third", "columns": "side"}),
    "box dots": ("boxmatrix", {"response": "x", "columns": "side", "dots": True}),
    "entries": ("boxmatrix", {"columns": ["x", "y"], "transpose": True}),
    "spread": ("spread", {"response": "x", "columns": "case"}),
    "lines": ("lines", {"x": "step", "y": "y", "by": "case"}),
    "regressions": ("regressions", {"x": "step", "y": "y", "by": "case"}),
}
EVERYWHERE = [(-9e3, -9e3), (9e3, 9e3)]


def table(rows=120):
    """Synthetic. A case is four rows of one third. The index runs backwards."""
    random, at = np.random.default_rng(1), np.arange(rows)
    frame = pd.DataFrame(random.normal(20, 3, (rows, 3)), columns=list("xyz"), index=at[::-1])
    return frame.assign(
        case=at // 4,
        step=at % 4,
        third=at // 4 % 3,
        side=np.array(list("ab"))[at % 2],
        w=at % 5 + 1,
    )


def make(form, **more):
    kind, keywords = FORMS[form]
    return getattr(dotstack, kind)(table(), pixels=(480, 360), **keywords, **more)


def scales(plot):
    """All that a reader measures by."""
    scene = plot._view.display.scene
    panel, grid = scene.panel, scene.grid
    axes = [panel.x, panel.y, panel.z, *(axis.scale for axis in panel.parallel_axes)]
    keys = (*plot._model.coloring.keys, *plot._model.chart.keys)
    keys = [(key.title, getattr(key, "entries", None) or key.scale) for key in keys]
    shape = grid and (grid.columns, grid.rows, grid.aspect, [cell.strips for cell in grid.cells])
    ends = [axis and (axis.low, axis.high, axis.levels) for axis in axes]
    return ends, panel.floor, panel.dots, panel.count, panel.km, panel.labels, keys, shape


def drawn_rows(plot):
    rows = [plot.rows(stack).index for stack in range(len(plot.stacks))]
    assert all(map(len, rows))
    return set().union(*rows)


def test_every_kind_is_tried():
    assert {kind for kind, _ in FORMS.values()} == set(KINDS)


@pytest.mark.parametrize("form", FORMS)
def test_only_the_rows_are_drawn_and_every_scale_is_kept(form):
    whole, plot, kept = make(form), make(form, where="third == 1"), table().third == 1
    assert scales(plot) == scales(whole)
    assert drawn_rows(plot) == set(kept.index[kept])
    assert plot.omitted == 0 and "40 of 120 rows  ·  where third == 1" in repr(plot)
    assert plot.brush(EVERYWHERE).mask.tolist() == kept.tolist()
    assert plot.locate(0) is None and plot.locate(4) is not None
    assert plot.update(where=None).stacks.equals(whole.stacks)
    assert plot.update(where="x > 0").stacks.equals(whole.stacks)


@pytest.mark.parametrize("form", FORMS)
def test_a_filter_that_matches_nothing_says_so(form, tmp_path):
    plot = make(form, where="x < 0")
    plot.save(tmp_path / "empty.svg")
    assert "No rows match the filter" in (tmp_path / "empty.svg").read_text()
    assert not len(plot.stacks) and scales(plot) == scales(make(form))


@pytest.mark.parametrize("form", FORMS)
def test_every_kind_plays(form):
    plot, frame = make(form, play="third"), table()
    first = scales(plot)
    for third in (2, 1):
        assert drawn_rows(plot.update(during=third)) == set(frame.index[frame.third == third])
        assert scales(plot) == first


def test_a_pixel_names_its_row_and_links_and_paint_go_by_position(gl):
    plot, other = make("flat dots", where="side == 'b'"), make("scatter")
    dotstack.link(plot, other)
    for row in (1, 33, 119):
        assert plot.pick(*plot.locate(row)).row == row
    plot.click(*plot.locate(33))
    assert np.flatnonzero(other.selection.mask).tolist() == [33]
    plot.selection.paint("red")
    x, y = map(int, plot.locate(33))
    red, green, _ = plot.render()[y, x, :3]
    assert red > 150 > green


def test_classes_axis_ranges_and_regions_heed_the_filter(gl):
    frame = table()
    plot = make("rows of dots", where="third == 0")
    wanted = (frame.side == "a") & (frame.third == 0)
    assert plot.click(*plot.locate(0), unit="class").mask.tolist() == wanted.tolist()
    plot = make("parallel dots", where="third == 0")
    wanted = (frame.x >= 20) & (frame.third == 0)
    assert plot.brush_axis("x", 20, 99).mask.tolist() == wanted.tolist()
    sales = {"country": ["France", "Kenya", "France", "Peru"], "year": [1, 1, 2, 2]}
    plot = dotstack.geo(sales, region="country")
    assert len(plot.regions) == 3
    plot.update(where="year == 2")
    assert plot.regions[["name", "count"]].values.tolist() == [["France", 1], ["Peru", 1]]
    assert plot.select_regions("France").rows.index.tolist() == [2]


@pytest.mark.parametrize("rows", [400, 450_000])
def test_a_stack_counts_its_rows_and_stands_among_them(rows):
    frame = table(rows).reset_index(drop=True)
    whole = dotstack.dots(frame, "x", "y", weight="w", size=0.1)
    plot = dotstack.dots(frame, "x", "y", weight="w", size=0.1, where="x > 20 and z > 19")
    for stack, (x, y, count) in enumerate(plot.stacks[["x", "y", "count"]].to_numpy()):
        own = plot.rows(stack)
        assert count == own.w.sum()
        if (x, y, count) not in set(map(tuple, whole.stacks[["x", "y", "count"]].to_numpy())):
            assert own.x.min() <= x <= own.x.max() and own.y.min() <= y <= own.y.max()
    assert plot.stacks["count"].sum() == frame.query("x > 20 and z > 19").w.sum()
    plot.update(where="z > 19")
    tallest = plot.stacks.loc[plot.stacks["count"].idxmax()]
    assert (whole.stacks.x == tallest.x).any()


def test_stack_values_are_of_the_rows_drawn_on_the_ramp_of_all():
    how = {"color": "z", "reduce": "sum"}
    whole, plot = make("towers", **how), make("towers", **how, where="y > 21")
    sums = [plot.rows(stack).z.sum() for stack in range(len(plot.stacks))]
    assert np.allclose(plot.stacks.value, sums)

    def colors(plot):
        return dict(
            zip(plot.stacks.value, map(tuple, plot._model.coloring.value_colors), strict=True)
        )

    shared = colors(plot).keys() & colors(whole).keys()
    assert len(shared) > 3 and all(colors(plot)[value] == colors(whole)[value] for value in shared)
    assert scales(plot)[-2] == scales(whole)[-2]


def test_omitted_rows_are_those_of_the_whole_table_and_are_told_once():
    frame = table()
    frame.iloc[:6, 0] = np.nan
    with pytest.warns(UserWarning, match="Left out 6 of 120"):
        plot = dotstack.dots(frame, "x")
    plot.update(where="side == 'a'")
    assert plot.omitted == 6 and "57 of 114 rows" in repr(plot)


def test_resamples_are_of_the_rows_that_pass():
    frame = pd.DataFrame({"x": np.arange(40.0) % 20, "up": np.arange(40) < 20})
    frame["y"] = np.where(frame.up, 2, -1) * frame.x
    for how, slope in (({"where": "up"}, 2), ({"where": "~up"}, -1), ({"play": "up"}, -1)):
        lines = dotstack.regressions(frame, "x", "y", bootstrap=30, **how).brush(EVERYWHERE).rows
        assert len(lines) == 30 and np.allclose(lines.slope, slope)


def test_a_new_filter_stacks_nothing(monkeypatch):
    from stacking.engine.request import Request

    runs, run = [], Request.run
    monkeypatch.setattr(Request, "run", lambda request: runs.append(1) or run(request))
    plot = dotstack.geo(table(60_000), "x", "y", basemap=None)
    before = len(runs)
    plot.update(where="z > 20").update(where="z > 21").update(play="third").update(during=2)
    assert len(runs) == before > 0


@pytest.mark.parametrize(
    ("kind", "how"),
    [
        ("dots", {"x": "x", "y": "y", "weight": "w", "color": "z", "reduce": "mean"}),
        ("geo", {"lon": "x", "lat": "y", "basemap": None, "color": "side"}),
        ("parallel", {"columns": ["x", "y", "z"], "style": "stacks"}),
    ],
)
def test_a_dask_table_is_filtered_as_one_in_memory_is(gl, kind, how):
    dask = pytest.importorskip("dask.dataframe")
    frame, query = table(3000).reset_index(drop=True), "third == 1 and x > 19"
    plot, expected = (
        getattr(dotstack, kind)(data, **how, method="grid", where=query)
        for data in (dask.from_pandas(frame, npartitions=3), frame)
    )
    pd.testing.assert_frame_equal(plot.stacks, expected.stacks)
    assert repr(plot) == repr(expected) and plot._model.panel.dots == expected._model.panel.dots
    assert plot.rows(3).compute().index.equals(expected.rows(3).index)
    assert plot.brush(EVERYWHERE).rows.compute().index.equals(frame.query(query).index)
    assert not len(plot.update(where="x < 0").stacks)
    with pytest.raises(dotstack.DataError, match="play cannot be used with a Dask table"):
        plot.update(play="third")
