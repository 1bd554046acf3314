"""Timing, and the rows of the report."""

import statistics
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import dotstack

PIXELS = (1280, 720)


def seconds(
    work: Callable[[], object], repeats: int = 5, warm_up: Callable[[], object] | None = None
) -> float:
    """The median of some runs, after one, or a `warm_up`, that warms caches and compilers."""
    (warm_up or work)()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def frame(plot: dotstack.Plot, repeats: int = 21) -> float:
    """A whole frame with the camera moving: layout, drawing, and reading the pixels back."""

    def turn() -> None:
        plot.camera.azimuth += 2
        plot.render()

    return seconds(turn, repeats)


@dataclass(frozen=True)
class Result:
    """Pairs of our time and the peer's, one for each seed. `most` is the ratio to stay under."""

    work: str
    peer: str
    pairs: Sequence[tuple[float, float]]
    most: float | None = None

    def __str__(self) -> str:
        ours, theirs = (statistics.median(side) * 1000 for side in zip(*self.pairs, strict=True))
        ratio = statistics.median(a / b for a, b in self.pairs)
        target = ""
        if self.most is not None:
            target = f"{self.most:.3g}, {'met' if ratio <= self.most else '**missed**'}"
        cells = (
            self.work,
            f"{ours:,.1f} ms",
            self.peer,
            f"{theirs:,.1f} ms",
            f"{ratio:.3g}",
            target,
        )
        return f"| {' | '.join(cells)} |"


def worst(
    work: str, peer: str, pairs: Mapping[str, tuple[float, float]], most: float | None
) -> Result:
    """The result of whichever table has the highest ratio, with the range of the others."""
    ratios = {name: ours / theirs for name, (ours, theirs) in pairs.items()}
    name = max(ratios, key=lambda name: ratios[name])
    return Result(
        f"{work}: {name} (the best table has {min(ratios.values()):.2g})", peer, [pairs[name]], most
    )


@dataclass(frozen=True)
class Series:
    """Times at several settings. Its row of the report is for the slowest, and lists them all."""

    work: str
    settings: Sequence[float]
    times: Sequence[float]
    peer: float

    def __str__(self) -> str:
        pairs = zip(self.settings, self.times, strict=True)
        each = ", ".join(f"{setting:,} → {time * 1000:.0f}" for setting, time in pairs)
        return str(Result(f"{self.work} (ms): {each}", "D", [(max(self.times), self.peer)]))


@dataclass(frozen=True)
class Amount:
    """A figure that needs no peer."""

    work: str
    value: float
    unit: str
    most: float

    def __str__(self) -> str:
        verdict = "met" if self.value <= self.most else "**missed**"
        return f"| {self.work} | {self.value:.3g} {self.unit} | | | | {self.most:g}, {verdict} |"


HEADER = "| Work | Time | Peer | Peer's time | Ratio | Target |\n|---|--:|---|--:|--:|---|"
