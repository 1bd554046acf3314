"""`play`: its steps, its scales, its movies, and its slider with no window."""

import datetime as dt
import threading

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from windows import poll

import dotstack
from dotstack import DataError
from renderer.interaction.controls import Controls
from renderer.interaction.page import Page
from stacking.backends.memory.model import MemoryModel
from stacking.scales.steps import steps_of
from stacking.selection import ranges
from stacking.selection.evaluation import passing

RANDOM = np.random.default_rng(0)
ROWS = 4000


def moments(start, days):
    return pd.Series(pd.Timestamp(start) + pd.to_timedelta(RANDOM.random(ROWS) * days, "D"))


COLUMNS = {
    "years": (moments("1965-03-01", 51 * 365), "1965", 52),
    "months": (moments("2015-01-01", 1090), "2015-01", 36),
    "weeks": (moments("2024-01-03", 200).dt.normalize(), "2024-01-01 to 2024-01-07", 29),
    "days": (moments("2024-03-01", 60).dt.tz_localize("Asia/Tokyo"), "2024-03-01", 60),
    "hours": (moments("2024-03-01", 2), "2024-03-01 to 2024-03-01 01:00", 48),
    "month starts": (moments("2020-01-01", 360).dt.to_period("M").dt.start_time, "2020-01", 12),
    "periods": (moments("2001-01-01", 7300).dt.to_period("M"), "2001-01 to 2001-03", 80),
    "text months": (moments("2016-02-01", 300).dt.strftime("%Y-%m"), "2016-02", 10),
    "text days": (moments("2016-02-01", 900).dt.strftime("%Y-%m-%d"), "2016-02", 30),
    "whole numbers": (pd.Series(RANDOM.integers(0, 400, ROWS)), "0 to 9", 40),
    "few numbers": (pd.Series(RANDOM.choice([2000, 2005, 2020], ROWS)), "2000", 3),
    "floats": (pd.Series(RANDOM.random(ROWS) * 0.7), "0 to 0.02", 35),
    "singles": (pd.Series(RANDOM.integers(1, 8, ROWS) / 10, dtype="float32"), "0.1", 7),
    "a stray": (pd.Series(np.append(RANDOM.random(ROWS - 1) * 10, 1e9)), "0 to 0.2", 51),
    "durations": (pd.Series(pd.to_timedelta(RANDOM.random(ROWS), "h")), "00:00:00 to 00:01:00", 60),
    "times of day": (moments("2020-01-01", 1).dt.time, "00:00:00 to 00:15:00", 96),
    "ordered": (pd.Series(pd.Categorical(list("cab") * 9, list("cba"), True)), "c", 3),
}
"""Synthetic columns, each with the name of its first step and the number of its steps."""


@pytest.mark.parametrize("name", COLUMNS)
def test_steps_are_round_and_a_range_of_them_is_a_query(name):
    series, words, count = COLUMNS[name]
    frame = series.to_frame("t").assign(x=1.0)
    steps = steps_of(frame.t)
    assert (steps.words(0, 0), len(steps), steps.counts.sum()) == (words, count, len(frame))
    assert [steps.holding(value, "during") for value in steps.values] == list(range(count))
    assert [steps.holding(value, "during") for value in series[:20]] == steps.codes[:20].tolist()
    samples = ranges.samples_of(steps, frame.t)
    for first, last in ((0, 1), (1, 1), (1, count - 2), (2, count - 1)):
        clause = ranges.range_clause(steps, first, last)
        query = ranges.with_clause("x > 0 or x < 0", "t", clause)
        assert (passing(query, frame) == (steps.codes >= first) & (steps.codes <= last)).all()
        passed = np.flatnonzero(ranges.steps_passing(query, steps, samples))
        assert passed.tolist() == [at for at in range(first, last + 1) if steps.counts[at]]
        assert ranges.with_clause(query, "t", "") == "(x > 0 or x < 0)"


def test_the_names_of_months_and_days_are_in_calendar_order():
    assert steps_of(pd.Series(["Mar", "Feb", "Dec", "Apr"])).values == ["Feb", "Mar", "Apr", "Dec"]
    assert steps_of(pd.Series(["Friday", "Monday"])).values == ["Monday", "Friday"]


@pytest.fixture
def quakes():
    """Synthetic: a cloud that drifts over six years, and grows."""
    random = np.random.default_rng(2)
    days = (2190 * random.random(1100) ** 0.7).astype(int)
    when = pd.Timestamp("2001-01-01") + pd.to_timedelta(days, "D")
    x, y = random.normal(size=(2, len(days)))
    return pd.DataFrame({"x": x + days / 2000, "y": y, "when": when, "year": when.year})


@pytest.mark.parametrize("width", [1, 3])
def test_heights_and_colours_are_held_to_the_tallest_of_any_step(quakes, width):
    plot = dotstack.dots(quakes, "x", "y", size=0.2, play="year")
    tallest, tops, ramps = [], set(), set()
    for first in range(2001, 2008 - width):
        plot.update(during=(first, first + width - 1))
        assert plot.stacks["count"].sum() == quakes.year.between(first, first + width - 1).sum()
        tallest.append(plot.stacks["count"].max())
        tops.add(plot._model.panel.dots.top_count)
        ramps.add(plot._model.coloring.heights.scale.high)
    assert tops == ramps == {max(tallest)} and min(tallest) < max(tallest)
    assert max(tallest) < plot.update(play=None).stacks["count"].max()


def test_stack_values_share_one_ramp_over_the_steps(quakes):
    plot = dotstack.bars(quakes.assign(one=1), "x", color="one", reduce="sum", play="year")
    plots = [plot.update(during=year)._model for year in range(2001, 2007)]
    assert len({model.coloring.keys[0].scale for model in plots}) == 1
    assert plots[0].coloring.keys[0].scale.high == max(m.stacks["count"].max() for m in plots)
    assert all((model.stacks.value == model.stacks["count"]).all() for model in plots)


def test_a_still_is_of_one_named_step_which_a_view_keeps(quakes, tmp_path):
    plot = dotstack.dots(quakes, "x", play="when", title="Quakes", where="y > 0")
    plot.update(during=("2003-02-14", dt.date(2003, 12, 1))).save(tmp_path / "still.svg")
    assert "Quakes · when: 2003-01 to 2003-12" in " ".join(
        (tmp_path / "still.svg").read_text().split()
    )
    assert plot.stacks["count"].sum() == ((quakes.year == 2003) & (quakes.y > 0)).sum()
    plot.save(tmp_path / "view.json")
    again = dotstack.load(tmp_path / "view.json", quakes)
    assert again.stacks.equals(plot.stacks) and again._model.panel.dots == plot._model.panel.dots
    for during, cause in (
        ("1999", "no step"),
        ("soon", "not a value"),
        (("2004", "2002"), "after"),
    ):
        with pytest.raises(DataError, match=cause):
            plot.update(during=during)
    late = plot.update(play="year", where="year > 2004")
    assert late.stacks["count"].sum() == (quakes.year == 2005).sum()


def test_rows_with_no_time_are_reported(quakes):
    quakes.loc[:4, "when"] = pd.NaT
    with pytest.warns(UserWarning, match=r'Left out 5 of 1,100 rows: missing "when" \(5\)'):
        plot = dotstack.dots(
            quakes, "x", play="when", during=(quakes.when.min(), quakes.when.max())
        )
    assert plot.omitted == 5 and plot.stacks["count"].sum() == 1095


def test_a_movie_has_the_still_of_each_step(gl, quakes, tmp_path):
    plot = dotstack.dots(quakes, "x", "y", play="year", during=(2003, 2004), pixels=(320, 240))

    def frames(**how):
        plot.save(tmp_path / "movie.gif", **how)
        with Image.open(tmp_path / "movie.gif") as gif:
            return [gif.seek(at) or np.array(gif.convert("RGB"), int) for at in range(gif.n_frames)]

    movie, still = frames(), plot.render()[..., :3]
    assert len(movie) == 5 and np.argmin([np.abs(each - still).mean() for each in movie]) == 2
    assert len(frames(frames=3)) == 3 and len(frames(step="year")) == 6


@pytest.fixture
def controls(quakes):
    view = dotstack.dots(quakes, "x", play="year")._view
    controls = Controls(Page([view]), lambda x, y: None, lambda: None, lambda: None)
    controls.layouts((0, 0, 700, 400))
    yield controls
    controls.close()


def shown(controls):
    poll(lambda: controls.collect() or not controls.restacker.busy, "the stacks")
    return controls.active.model.spec.during


def test_the_slider_is_clicked_dragged_and_widened(controls):
    def drag(start, end):
        slider = controls.sliders()[controls.active]
        controls.press((slider.x_of(start), 370), 1, [])
        controls.move((slider.x_of(end), 370))
        controls.release()
        return shown(controls)

    assert controls.active.shown_in[3] < 360
    assert drag(2.5, 2.5) == (2003,)
    assert drag(3.03, 5.03) == (2003, 2005)
    assert drag(3.5, -9) == (2001, 2003)
    assert drag(-0.03, 1) == (2002, 2003)
    for key in ">.,<<<.":
        controls.key(key)
    assert shown(controls) == (2003,)


def test_playing_waits_for_each_step_and_stops_at_the_last(controls, monkeypatch):
    built, gate, changed = [], threading.Event(), MemoryModel.changed

    def slowly(model, spec):
        built.append(spec.during)
        assert gate.wait(60)
        return changed(model, spec)

    monkeypatch.setattr(MemoryModel, "changed", slowly)
    monkeypatch.setattr("renderer.interaction.playing.steps_a_second", lambda _: 10**6)
    controls.key(" ")
    for _ in range(50):
        controls.collect()
    assert controls.restacker.value(controls.active, "during") == (2002,)
    gate.set()
    poll(lambda: controls.collect() or not controls.player.is_playing(controls.active), "the end")
    assert built == [(year,) for year in range(2002, 2007)]
