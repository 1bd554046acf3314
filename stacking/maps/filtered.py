"""The regions of just some of a map's rows."""

from functools import cached_property

import numpy as np

from stacking.maps.gazetteer import Gazetteer
from stacking.maps.regions import Regions


class FilteredGazetteer(Gazetteer):
    """It shares the whole table's outlines and join, so no row's region is sought twice."""

    def __init__(self, whole: Gazetteer, rows: np.ndarray) -> None:
        # What the class has a property for has been worked out from all the rows.
        given = vars(whole).copy().items()
        vars(self).update({name: value for name, value in given if not hasattr(Gazetteer, name)})
        self.whole, self._rows = whole, rows

    @cached_property
    def regions(self) -> Regions:
        return self.whole.regions

    @cached_property
    def _found(self) -> np.ndarray:
        found = np.full(len(self.whole._found), -2, np.int32)
        found[self._rows] = self.whole._found[self._rows]
        return found
