"""Tables that do not fit in memory, as Dask partitions. Only counts reach the driver.

1. `survey` finds a few *witness* rows: the extremes, each level, each fault. Any plot of the
   witnesses has the scales, the map and the lattice of a plot of the whole table.
2. The plot kind is *rehearsed* on the witnesses to learn what it would stack (`part.DryRun`).
3. Each partition, with the witnesses in front, is rehearsed the same way, and its rows are counted
   by *entry*: a cell of the lattice and a colour index (`tally`).
4. The kind is built once more, now answered from the summed entries (`model`).

A selection is a test of rows (`chosen`), which is run on the partitions when it must be.
"""
