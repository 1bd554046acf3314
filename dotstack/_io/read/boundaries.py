"""The user's own boundaries."""

from typing import Any

import pandas as pd

from dotstack._io.read.formats import name_of, read_any, tell
from dotstack._io.read.reading import Reading
from stacking.data.shapes import from_geopandas, has_shapes, holds_shapes
from stacking.errors import DataError


def read_boundaries(source: Any) -> pd.DataFrame:
    """A geographic file or a GeoDataFrame: its properties, and `geometry` in lon and lat."""
    if has_shapes(source):
        return from_geopandas(source)
    reading = Reading()
    frame = read_any(source, reading, keep_shapes=True)
    if not holds_shapes(frame):
        raise DataError(
            f"{name_of(source)} holds no shapes. Boundaries come as GeoJSON, GeoParquet, "
            "a Shapefile or a GeoPackage."
        )
    tell(source, reading)
    return frame
