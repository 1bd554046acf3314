"""`where` and `play` on a table in memory: any kind, built for all its rows and then some."""

import numpy as np

from stacking.engine.chart import Chart
from stacking.engine.columns import omitted_rows
from stacking.engine.filtered import Filtered, Reference
from stacking.engine.source import Source
from stacking.facets.chart import chart_of, gather_omitted
from stacking.facets.holding import UNMARKED, heights_of, held_chart, source_for, source_like
from stacking.facets.playing import over_every_step, rows_in, window_of
from stacking.facets.recounting import FilterBackend, Unfiltered
from stacking.selection.evaluation import passing


def filtered_chart(source: Source) -> tuple[Chart, Filtered, np.ndarray]:
    """The chart, what it holds to, and a mask of the rows that pass, omitted or not."""
    spec, step, window = source.spec, source.step, None
    kept = None if spec.where is None else step(passing, spec.where, source.frame)
    timeless: dict[str, np.ndarray] = {}
    if spec.play is not None:
        window, timeless = window_of(source, kept)
        kept = step(rows_in, *window, kept)
    assert kept is not None

    backend = Unfiltered(source.backend)
    # Banking goes by a panel function's curves too.
    every = source_for(source, backend, **({} if spec.bank is True else UNMARKED))
    whole = chart_of(every)
    if window:
        reference, heights = over_every_step(source, whole, backend, window)
    else:
        reference, heights = Reference(whole, whole.every_layer), heights_of(whole)
    some = source_like(source, whole, FilterBackend(backend, source.cache, kept), heights)
    chart = held_chart(some, whole)

    gather_omitted(source, [every.omitted, timeless, some.omitted])
    left_out = step(omitted_rows, source.omitted)
    rows = int(np.count_nonzero(kept) - np.count_nonzero(kept[left_out]))
    return chart, Filtered(reference, rows, window), kept
