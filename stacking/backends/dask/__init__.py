"""Tables that do not fit in memory, as Dask partitions. Only counts reach the driver.

1. `survey` finds a few *witness* rows: the extremes, each level, each fault. Any plot of the
   witnesses has the scales, the map and the lattice of a plot of the whole table.
2. A *dry run* of the plot kind on the witnesses shows what it would stack (`dry_run`).
3. Each partition, with the witnesses in front, gets a dry run too, and its rows are counted by
   *entry*: a cell of the lattice and a colour index (`partition`, `tally`).
4. The kind is built once more, now answered from the summed entries (`backend`).

Rows are chosen by a predicate (`predicates`), which is run on the partitions when it must be.
"""
