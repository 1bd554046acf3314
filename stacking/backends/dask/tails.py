"""The tails of the columns that a plot may frame, gathered during the survey."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.backends.dask.partition import united
from stacking.engine.source import Source
from stacking.scales import place
from stacking.scales.numeric import LogScale
from stacking.scales.strays import Tails, bulk_of, examples, outer_rows, summed, tails_of


@dataclass(frozen=True, eq=False)
class TailRows:
    """Tails, with a row for each of their values, since working units differ among partitions."""

    tails: Tails
    rows: pd.DataFrame
    log: bool

    def strays(self) -> pd.DataFrame:
        low, high = bulk_of(self.tails) or (-np.inf, np.inf)
        return self.rows[(self.tails.values < low) | (self.tails.values > high)]


TailsByName = Mapping[Hashable, TailRows]


def tails_in(source: Source) -> TailsByName:
    found, asked = {}, source.usage.framable
    for name, column in asked.items():
        if len(rows := outer_rows(column.values)):
            tails = tails_of(column.values, source.weights(), rows)
            rows = rows[pd.Index(tails.values).get_indexer(column.values[rows]) >= 0]
            chosen = examples([column.values, *(each.values for each in asked.values())], rows)
            log = isinstance(column.scale, LogScale)
            found[name] = TailRows(tails, source.frame.iloc[chosen], log)
    return found


def merged_tails(parts: Sequence[TailsByName]) -> TailsByName:
    names = list(dict.fromkeys(name for part in parts for name in part))
    return {n: _merged([part[n] for part in parts if n in part], n, names) for n in names}


def _merged(parts: Sequence[TailRows], name: Hashable, names: Sequence[Hashable]) -> TailRows:
    rows, log = united([part.rows for part in parts]), parts[0].log
    values = place(rows[name], log=log).values
    amounts = np.concatenate([part.tails.amounts for part in parts])
    tails = summed(values, list(amounts.T), np.sum([part.tails.totals for part in parts], axis=0))
    columns = [values, *(place(rows[each]).values for each in names)]
    chosen = examples(columns, np.flatnonzero(np.isin(values, tails.values)))
    return TailRows(tails, rows.iloc[chosen], log)
