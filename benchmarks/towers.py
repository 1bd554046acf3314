"""Ten million rows at the default options. Each figure is for the worst of four tables.

D is datashader's points and shade of the same rows, timed just before and just after ours.
"""

import itertools
import statistics
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import dotstack
from benchmarks import peers
from benchmarks.data import MANY, TABLES, clustered, on_a_map, trips
from benchmarks.timing import Result, frame, seconds, worst

ELEVATIONS = (5, 27, 60, 90)
ZOOMS = (2, 4, 8, 16, 32, 64, 128)

Pair = tuple[float, float]
Timed = Iterator[tuple[str, str, float | None, Pair]]
"""The work, its peer, its target, and the two times."""


def frames() -> Iterator[Result]:
    return _on_every_table(_frames)


def first_frames() -> Iterator[Result]:
    return _on_every_table(_first_frames)


def untidy() -> Iterator[Result]:
    """D reads the two columns as they are, with no classes, weights or framing."""
    table = trips(MANY, 0)
    for work, make in {
        "`dots`": lambda: dotstack.dots(table, "x", "y"),
        "`dots` with classes of text": lambda: dotstack.dots(table, "x", "y", color="paid"),
        "`geo`": lambda: dotstack.geo(table),
        "`geo` with weights": lambda: dotstack.geo(table, weight="y"),
    }.items():
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            pair = _against_d(table, lambda make=make: seconds(lambda: make().render()))
        yield Result(f"Untidy trips to first frame, {work}", "D", [pair])


def gestures() -> Iterator[Result]:
    return _on_every_table(_gestures)


def hundred_million() -> Iterator[Result]:
    plots = (dotstack.dots(clustered(rows, 0), "x", "y") for rows in (10 * MANY, MANY))
    turned, zoomed = zip(*((frame(plot), _zooming(plot)) for plot in plots), strict=True)
    yield Result("A frame while turning, 100M clustered", "that at 10M", [turned], 1.5)
    yield Result("Zoom to restacked frame, 100M clustered", "that at 10M", [zoomed], 2)


def _on_every_table(work: Callable[[pd.DataFrame], Timed]) -> Iterator[Result]:
    found: dict[tuple[str, str, float | None], dict[str, Pair]] = defaultdict(dict)
    for name, make in TABLES.items():
        for title, peer, most, pair in work(on_a_map(make(MANY, 0))):
            found[title, peer, most][name] = pair
    return (worst(title, peer, pairs, most) for (title, peer, most), pairs in found.items())


def _against_d(table: pd.DataFrame, time: Callable[[], float]) -> Pair:
    before, ours = peers.datashader_points(table), time()
    return ours, statistics.mean([before, peers.datashader_points(table)])


def _frames(table: pd.DataFrame) -> Timed:
    def at(elevation: float) -> float:
        plot.camera.elevation = elevation
        return frame(plot)

    plot = dotstack.dots(table, "x", "y")
    yield "A frame while turning", "D", 0.25, _against_d(table, lambda: frame(plot))
    slowest = _against_d(table, lambda: max(map(at, ELEVATIONS)))
    yield "The same at the slowest elevation", "D", 0.25, slowest

    plain, selected = dotstack.dots(table, "x", "y"), dotstack.dots(table, "x", "y")
    selected.brush(lasso(0))
    for title, most, other in (
        ("The same with class colours", 1.5, dotstack.dots(table, "x", "y", color="kind")),
        ("The same with a selection", 1.5, selected),
        ("The same translucent", 3, dotstack.dots(table, "x", "y", opacity=0.5)),
    ):
        yield title, "that frame", most, (frame(other), frame(plain))
    named, bare = dotstack.geo(table), dotstack.geo(table, basemap=None)
    yield (
        "A map's frame, with its ground and names",
        "one without",
        1.5,
        (frame(named), frame(bare)),
    )


def _first_frames(table: pd.DataFrame) -> Timed:
    for kind, most, make in (
        ("dots", 1, lambda: dotstack.dots(table, "x", "y").render()),
        ("geo", 2, lambda: dotstack.geo(table).render()),
    ):
        pair = _against_d(table, lambda make=make: seconds(make))
        yield f"Table to first frame, `{kind}`", "D", most, pair


def _gestures(table: pd.DataFrame) -> Timed:
    def stepping(keyword: str, values: list[object], **fixed: object) -> float:
        plot, each = dotstack.dots(table, "x", "y", **fixed), itertools.cycle(values)
        return seconds(lambda: plot.update(**{keyword: next(each)}).render(), 7)

    def lassoing() -> float:
        plot, steps = dotstack.dots(table, "x", "y"), itertools.count()
        return seconds(lambda: (plot.brush(lasso(next(steps) % 5)), plot.render()), 9)

    table = table.assign(month=np.random.default_rng(0).integers(1, 13, len(table), np.int8))
    queries = [f"month <= {last}" for last in range(3, 11)]
    for title, time in (
        ("Zoom to restacked frame", lambda: _zooming(dotstack.dots(table, "x", "y"))),
        ("Lasso to new frame", lassoing),
        ("Filter to new frame", lambda: stepping("where", queries)),
        ("Time step to new frame", lambda: stepping("during", list(range(1, 13)), play="month")),
    ):
        yield title, "D", 0.5, _against_d(table, time)


def _zooming(plot: dotstack.Plot) -> float:
    """The median over the `ZOOMS`, each on the tallest stack, after one round that is not timed."""
    tallest, zooms = plot.stacks.iloc[plot.stacks["count"].argmax()], itertools.cycle(ZOOMS)
    plot.camera.pan = tallest.x - 0.5, tallest.y - 0.5

    def zoom() -> None:
        plot.camera.zoom = next(zooms)
        plot.restack().render()

    for _ in ZOOMS[1:]:
        zoom()
    return seconds(zoom, len(ZOOMS))


def lasso(step: int) -> np.ndarray:
    turns = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) * (140 + 30 * np.sin(5 * turns))[:, None]
    return ring + np.array([520 + 40 * step, 400])
