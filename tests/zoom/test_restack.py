"""`restack`, against the rows' own places on the page. All the tables are synthetic."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

import dotstack

PIXELS = (640, 400)


def clusters(rows=6000):
    random = np.random.default_rng(3)
    centers = np.array([(7.2, 51.5), (7.5, 51.4), (-70, -30), (120, 10)])
    which = random.choice(4, rows, p=(0.1, 0.1, 0.6, 0.2))
    places = centers[which] + random.normal(0, 0.15, (rows, 2))
    table = pd.DataFrame(places, columns=["lon", "lat"])
    return table.assign(kind=random.choice(list("abc"), rows), w=random.uniform(0.5, 3, rows))


TABLE = clusters()
MAKERS = {
    "geo": lambda table=TABLE, **how: dotstack.geo(table, pixels=PIXELS, **how),
    "towers": lambda table=TABLE, **how: dotstack.dots(table, "lon", "lat", pixels=PIXELS, **how),
    "flat": lambda table=TABLE, **how: dotstack.dots(table, "lon", pixels=PIXELS, **how),
}


@pytest.fixture(params=MAKERS)
def make(request):
    return MAKERS[request.param]


def floor_of(plot, lon, lat):
    lon, lat, panel = (
        np.array(lon, float, ndmin=1),
        np.array(lat, float, ndmin=1),
        plot._model.panel,
    )
    if geography := plot._model.chart.geography:
        return geography.floor_of(lon, lat)
    return np.column_stack([panel.x.share(lon), panel.y.share(lat) if panel.y else 0 * lat + 0.5])


def aimed(plot, zoom, lon=7.3, lat=51.5):
    middle = np.reshape(plot._model.panel.floor, (2, 2)).mean(axis=0)
    plot.camera.zoom, plot.camera.pan = zoom, floor_of(plot, lon, lat)[0] - middle
    return plot


def on_page(plot, table):
    return plot._view.layout().viewports[0].pixels(floor_of(plot, table.lon, table.lat))


def in_view(plot, table):
    (x, y), (x0, y0, x1, y1) = on_page(plot, table).T, plot._view.layout().viewports[0].clip
    return (x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1)


def labels(plot):
    found = np.full(len(plot._model.frame), -1)
    for stack in range(len(plot.stacks)):
        members = plot._model.members(stack)
        assert (found[members] < 0).all()
        found[members] = stack
    return found


def feet(plot):
    stacks = plot.stacks.rename(columns={"x": "lon", "y": "lat"})
    return stacks if "lat" in stacks else stacks.assign(lat=0.0)


@pytest.mark.parametrize("zoom", [3, 150, 4000])
def test_every_row_is_in_one_stack_and_those_in_view_stand_by_their_rows(make, zoom):
    plot = aimed(make(), zoom).restack()
    own, stacks = labels(plot), feet(plot)
    assert plot.omitted == 0 and (own >= 0).all()
    assert np.bincount(own).tolist() == stacks["count"].tolist()
    # Both ways: rows in view are near their stacks, and stacks in view are near their rows.
    seen = in_view(plot, TABLE) | in_view(plot, stacks)[own]
    apart = np.abs(on_page(plot, TABLE) - on_page(plot, stacks)[own])[seen]
    viewport = plot._view.layout().viewports[0]
    width = 2 * viewport.dots.radius * viewport.projection.focal
    assert seen.any() and apart.max() < 1.5 * width < 0.06 * PIXELS[0]


def test_zooming_in_ends_at_single_rows_and_each_can_be_picked(make):
    plot, row = make(), int(TABLE.lat.idxmax())
    aimed(plot, 300_000, *TABLE.loc[row, ["lon", "lat"]]).restack()
    hit = plot.pick(*plot.locate(row))
    assert hit.row == row and len(plot.rows(hit.stack)) == 1


def test_a_dot_is_drawn_where_its_row_is_however_deep_the_zoom():
    near = pd.DataFrame({"lon": 151.2 + np.arange(4) * 3e-5, "lat": -33.87})
    plot = dotstack.geo(pd.concat([near, TABLE], ignore_index=True), pixels=PIXELS, color="red")
    plot.camera.elevation = 90
    picture = aimed(plot, 1e6, 151.20004, -33.87).restack().render().astype(int)
    ys, xs = np.nonzero(picture[..., 0] - picture[..., 1] > 60)
    for x, y in on_page(plot, near):
        own = np.hypot(xs + 0.5 - x, ys + 0.5 - y) < 9
        assert np.hypot(xs[own].mean() + 0.5 - x, ys[own].mean() + 0.5 - y) < 1


def test_heights_and_the_caption_follow_the_view(make):
    plot = aimed(make(height="linear"), 150).restack()
    stacks, seen = feet(plot), in_view(plot, feet(plot))
    assert plot._model.panel.dots.tallest == stacks["count"][seen].max() < stacks["count"].max()
    assert f"{stacks['count'][~seen].sum():,} outside the view" in repr(plot)
    assert "cut" not in repr(plot)


@pytest.mark.parametrize("kind", ["geo", "towers"])
def test_the_floor_does_not_move(kind):
    plot = aimed(MAKERS[kind](), 150)
    before = on_page(plot, TABLE[:50])
    np.testing.assert_allclose(on_page(plot.restack(), TABLE[:50]), before, atol=1e-6)


def test_zooming_out_shows_the_rest_and_restacking_brings_back_the_first_picture(make):
    plot = make()
    stacks, picture = plot.stacks, plot.render()
    aimed(plot, 150).restack()
    plot.camera.zoom, plot.camera.pan = 1, (0, 0)
    far = int(TABLE.lon.idxmax())
    assert TABLE.lon[plot.pick(*plot.locate(far)).row] > 100
    pd.testing.assert_frame_equal(plot.restack().stacks, stacks)
    assert np.array_equal(plot.render(), picture)


def test_a_size_that_was_given_stays_and_heights_still_follow(make):
    plot = make(size=0.01, height="linear")
    stacks, tallest = plot.stacks, plot._model.panel.dots.tallest
    aimed(plot, 10).restack()
    pd.testing.assert_frame_equal(plot.stacks, stacks)
    assert plot._model.panel.dots.size == 0.01 and plot._model.panel.dots.tallest < tallest / 2
    assert len(plot.update(size=None).stacks) > len(stacks)


def test_selection_paint_and_links_carry_through(make):
    plot, other = make(color="kind"), dotstack.bars(TABLE, "w")
    dotstack.link(plot, other)
    plot.select("w > 2.9").paint("red")
    plot.select("kind == 'a'")
    paint = plot._view.selection_model.state.paint
    aimed(plot, 150).restack()
    assert np.array_equal(plot.selection.mask, TABLE.kind == "a")
    assert plot._view.selection_model.state.paint is paint
    chosen = plot.brush([(0, 0), PIXELS], unit="stack").mask
    assert chosen[in_view(plot, TABLE)].mean() > 0.99 and not chosen[TABLE.lon.abs() > 50].any()
    assert np.array_equal(other.selection.mask, chosen)


def test_weights_add_up_and_row_order_does_not_matter(make):
    tables = TABLE, TABLE.sample(frac=1, random_state=0)
    one, other = (aimed(make(table, weight="w"), 150).restack() for table in tables)
    pd.testing.assert_frame_equal(one.stacks, other.stacks, check_exact=True)
    np.testing.assert_allclose(one.stacks["count"], np.bincount(labels(one), TABLE.w))


def test_a_stack_value_is_that_of_its_new_rows_and_the_ramp_suits_the_view():
    plot = aimed(MAKERS["geo"](color="w", reduce="sum"), 150).restack()
    np.testing.assert_allclose(plot.stacks["value"], np.bincount(labels(plot), TABLE.w))
    assert plot._model.coloring.keys[0].scale.high < 300 < plot.stacks["value"].max()


def test_panels_share_one_size_and_keep_their_own_rows(make):
    plot = make(given="kind")
    before = len(plot.stacks)
    stacks = aimed(plot, 150).restack().stacks
    assert len(stacks) > 3 * before
    assert stacks.groupby("kind", observed=True)["count"].sum().to_dict() == dict(
        TABLE.kind.value_counts()
    )
    assert (stacks["kind"].to_numpy()[labels(plot)] == TABLE.kind).all()


def test_an_inset_is_restacked_where_it_is_drawn_and_has_its_own_scale_bar():
    random = np.random.default_rng(0)
    places = np.r_[random.normal((-98, 39), 2, (900, 2)), random.normal((-149, 62), 0.1, (300, 2))]
    table = pd.DataFrame(places, columns=["lon", "lat"])
    plot = dotstack.geo(table, pixels=PIXELS)
    assert plot._model.chart.geography.plane.insets
    before = (plot.stacks.lat > 55).sum()
    aimed(plot, 200, -149, 62).restack()
    assert (plot.stacks.lat > 55).sum() > 50 > before
    step = np.diff(floor_of(plot, [-149, -149], [62, 62.1]), axis=0)
    assert np.linalg.norm(step @ plot._model.panel.metric) == pytest.approx(11.12, rel=0.01)


def test_a_large_scatter_parts_its_merged_points():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(210_000, 2)), columns=["lon", "lat"])
    plot = aimed(dotstack.scatter(table, "lon", "lat", pixels=PIXELS), 40, 0, 0).restack()
    stacks = feet(plot)
    assert stacks["count"].sum() == len(table)
    assert in_view(plot, stacks).sum() == in_view(plot, table).sum() > 500


def test_an_empty_view_draws_and_keeps_its_rows(make):
    plot = aimed(make(), 5000, -20, 0).restack()
    assert f"{len(TABLE):,} outside the view" in repr(plot) and plot.render().any()


def test_drilling_down_works_from_a_restacked_view(make):
    plain, restacked = aimed(make(), 100), aimed(make(), 100).restack()
    with warnings.catch_warnings(action="ignore"):
        pd.testing.assert_frame_equal(restacked.drill_down().stacks, plain.drill_down().stacks)
    assert restacked.omitted and not restacked.drill_up().omitted


def test_a_saved_view_opens_as_it_was_seen(make, tmp_path):
    plot, path = aimed(make(color="kind"), 150).restack(), tmp_path / "view.json"
    plot.save(path)
    opened = dotstack.load(path, data=TABLE)
    pd.testing.assert_frame_equal(opened.stacks, plot.stacks)
    assert np.array_equal(opened.render(), plot.render())
    record = json.loads(path.read_text())
    record["plots"][0]["sight"]["box"] = [1, 1, 0, 0]
    path.write_text(json.dumps(record))
    with pytest.raises(dotstack.DataError, match="sight"):
        dotstack.load(path, data=TABLE)


def test_other_kinds_say_that_they_are_not_restacked():
    with pytest.raises(dotstack.DataError, match="Only maps, dot plots and scatter plots"):
        dotstack.parallel(TABLE).restack()


def test_a_filter_keeps_the_scales_of_the_view_and_a_trellis_counts_what_is_outside(make):
    plot = aimed(make(), 150).restack()
    dots, some = plot._model.panel.dots, TABLE.kind == "a"
    plot.update(where="kind == 'a'")
    assert plot._model.panel.dots.size == dots.size and np.array_equal(labels(plot) >= 0, some)
    assert plot._model.panel.dots.top_count == dots.top_count
    assert "outside the view" in repr(aimed(make(given="kind"), 150).restack())


def test_the_tallest_stacks_that_are_labelled_are_those_in_view(make):
    plot = aimed(make(annotate=3), 150).restack()
    labelled = [callout.stack for callout in plot._model.panel.callouts]
    assert len(labelled) == 3 and in_view(plot, feet(plot))[labelled].all()
