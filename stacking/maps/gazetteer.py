"""The regions that a map's rows are in: their totals, their rows and their outlines."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from stacking.errors import DataError, suggest
from stacking.maps import clipping
from stacking.maps.insets import Plane
from stacking.maps.places import Named, Places
from stacking.maps.provinces import Provinces, provinces
from stacking.maps.regions import Regions, counties, countries, fold, own_regions
from stacking.maps.supplied import Boundaries
from stacking.maps.terrain import on_floor, span_of
from stacking.scales import Omitted
from stacking.scene.marks import segments_of

ELSEWHERE = "elsewhere"

_SAMPLE = 2000
_IN_ONE_COUNTRY = 0.9
_OUTLINE_POINTS = 1000
"""An outline is drawn anew at each move of the pointer."""


class Gazetteer:
    """Nothing is worked out until it is asked for. A *line* is a row of `table`."""

    def __init__(
        self,
        places: Places,
        plane: Plane,
        basemap: Any,
        omitted: Omitted,
        weights: np.ndarray | None,
    ) -> None:
        self._places, self._plane, self._basemap = places, plane, basemap
        self._omitted, self._weights = omitted, weights
        self._outlines: dict[tuple[Regions, int], np.ndarray] = {}

    @cached_property
    def regions(self) -> Regions:
        """Those of the finest level."""
        places, basemap = self._places, self._basemap
        if isinstance(places, Named):
            return places.match.regions
        if isinstance(basemap, Boundaries):
            return own_regions(basemap)
        if basemap == "countries":
            return countries()
        lon, lat = places.degrees(slice(None, None, len(places.columns[0]) // _SAMPLE + 1))
        known = np.isfinite(lon) & np.isfinite(lat)
        american = (counties().join(lon, lat) >= 0).sum()
        if basemap in ("states", "counties"):
            return counties() if american or basemap == "counties" else provinces()
        if self._plane.frame.is_world:
            return countries()
        if american > _IN_ONE_COUNTRY * known.sum():
            return counties()
        found = countries().join(lon, lat)
        rows = np.bincount(found[found >= 0], minlength=1)
        divided = rows.max() > _IN_ONE_COUNTRY * known.sum() and provinces().divides(rows.argmax())
        return provinces() if divided else countries()

    @property
    def table(self) -> pd.DataFrame:
        """Each region that has rows, the largest first, and each state followed by its counties."""
        return self._listing[0]

    def region_of(self, row: int) -> int:
        """One row's region or -1, without waiting for those of all the others."""
        if isinstance(self._places, Named):
            return max(int(self._places.match.found[row]), -1)
        return int(self.regions.join(*self._places.degrees(slice(row, row + 1)))[0])

    def lines_of(self, region: int) -> list[int]:
        """The line of a region, after that of its state if it has one."""
        lines = self._listing[1][:, region]
        return list(dict.fromkeys(lines[lines >= 0].tolist()))

    def rows_in(self, lines: Iterable[int]) -> np.ndarray:
        wanted = np.isin(self._listing[1], list(lines)).any(axis=0)
        return np.insert(wanted, -1, False)[self._found]

    def lines_with(self, rows: np.ndarray | None) -> np.ndarray:
        """A mask of the lines that have any of some rows."""
        lines = np.zeros(len(self.table) + 1, bool)
        if rows is not None:
            found = pd.unique(self._found[rows])
            lines[self._listing[1][:, found[found > -2]]] = True
        return lines[:-1]

    def lines_named(self, names: Iterable[object]) -> list[int]:
        return [line for name in names for line in self._lines_named(name)]

    def outline(self, region: int, regions: Regions | None = None) -> np.ndarray:
        """Segments on the floor."""
        key = (regions or self.regions, region)
        if key not in self._outlines:
            self._outlines[key] = self._traced(key[0].shapes[region : region + 1])
        return self._outlines[key]

    def outline_of_line(self, line: int) -> np.ndarray:
        regions, region = self._listing[2][line]
        return self.outline(region, regions) if regions else np.empty((0, 2, 2))

    @cached_property
    def _found(self) -> np.ndarray:
        """Each row's region: -1 if it is in none, and -2 if it is not on the map."""
        places = self._places
        if isinstance(places, Named):
            found = places.match.found
        else:
            found = self.regions.join(*places.degrees())
        found = found.astype(np.int32)
        for rows in self._omitted.values():
            found[rows] = -2
        return found

    @cached_property
    def _listing(self) -> tuple[pd.DataFrame, np.ndarray, list[tuple[Regions | None, int]]]:
        """The table; the upper and own line of each region, and of -1; each line's region."""
        regions, bins = self.regions, self._found + 2
        number = len(regions.codes)
        rows, counts = (
            np.roll(np.bincount(bins, weights, number + 2)[1:], -1)
            for weights in (None, self._weights)
        )
        counts = counts.astype(np.int64) if ((counts % 1 == 0) & (counts < 2**62)).all() else counts
        lines = np.full((2, number + 1), -1)
        listed: list[tuple[Any, ...]] = []
        owners: list[tuple[Regions | None, int]] = []

        def add(depth: int, kind: Regions | None, at: int, members: Any, within: str = "") -> None:
            lines[depth, members] = len(listed)
            names = (kind.level, kind.codes[at], kind.names[at]) if kind else ("", "", ELSEWHERE)
            listed.append((*names, within, rows[members].sum(), counts[members].sum()))
            owners.append((kind, at))

        order = np.argsort(-counts[:-1], kind="stable")
        order = order[rows[order] > 0]
        if regions.above is None or regions.parents is None:
            for at in order.tolist():
                add(1, regions, at, at)
        else:
            totals = np.bincount(regions.parents, counts[:-1])
            for parent in np.argsort(-totals, kind="stable").tolist():
                if len(members := order[regions.parents[order] == parent]):
                    add(0, regions.above, parent, members)
                    for at in members.tolist():
                        add(1, regions, at, at, regions.above.names[parent])
        if rows[-1]:
            add(1, None, -1, -1)
        columns = ["level", "code", "name", "within", "rows", "count"]
        return pd.DataFrame(listed, columns=columns), lines, owners

    def _lines_named(self, name: object) -> list[int]:
        """A province's name means one that has rows, if any does. A group's means its members."""
        regions, owners = self.regions, self._listing[2]
        if not isinstance(regions, Provinces) or countries().find(name) >= 0:
            return [self._line_named(name)]
        meant, shown = regions.candidates(name), {at for kind, at in owners if kind is regions}
        listed = [at for at in meant if at in shown]
        if len(listed) > 1:
            codes = ", ".join(f'"{regions.codes[at]}" ({regions.label(at)})' for at in listed[:5])
            raise DataError(f'{len(listed)} regions are named "{name}". Give a code: {codes}.')
        members = listed or [at for group in meant for at in regions.members(group) if at in shown]
        lines = [owners.index((regions, at)) for at in members]
        return lines or [-2 if meant else self._line_named(name)]

    def _line_named(self, name: object) -> int:
        owners, table = self._listing[2], self.table
        for regions in filter(None, (self.regions.above, self.regions)):
            if (region := regions.find(name)) >= 0:
                # A real region that has no rows selects none.
                return owners.index((regions, region)) if (regions, region) in owners else -2
        lines = np.flatnonzero(table["name"].map(fold) == fold(name)).tolist()
        if len(lines) == 1:
            return lines[0]
        if not lines:
            raise DataError(
                f'There is no region "{name}". {suggest(name, table["name"], "regions")}'
            )
        shown = (f'"{table["code"][at]}" ({self.regions.label(owners[at][1])})' for at in lines[:5])
        raise DataError(
            f'{len(lines)} regions are named "{name}". Give a code: {", ".join(shown)}.'
        )

    def _traced(self, shapes: np.ndarray) -> np.ndarray:
        import shapely

        frame, pieces = self._plane.frame, [np.empty(0, object)]
        edges = clipping.parts_of(shapely.boundary(clipping.parts_of(shapes)[0]))[1]
        pieces.append(clipping.project_lines(edges, frame))
        for inset in self._plane.insets:
            pieces.append(
                shapely.transform(clipping.project_lines(edges, inset.frame), inset.drawn)
            )
        lines, tolerance = np.concatenate(pieces), span_of(frame) / 4000
        while shapely.get_num_coordinates(lines).sum() > _OUTLINE_POINTS:
            lines = shapely.simplify(lines[shapely.length(lines) > 8 * tolerance], tolerance)
            tolerance *= 1.5
        return on_floor(frame, segments_of(clipping.polylines(lines)))
