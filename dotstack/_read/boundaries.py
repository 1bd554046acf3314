"""The user's own boundaries."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from dotstack._read.geographic import from_features, from_wkb
from stacking.errors import DataError
from stacking.shapes import from_geopandas, has_shapes


def read_boundaries(source: Any) -> pd.DataFrame:
    """A geographic file or a GeoDataFrame: its properties, and `geometry` in lon and lat."""
    if has_shapes(source):
        return from_geopandas(source)
    try:
        path = Path(source).expanduser()
        if path.suffix.lower() in (".shp", ".gpkg", ".zip", ".parquet"):
            import pyogrio

            meta, table = pyogrio.read_arrow(path)
            return from_wkb(table, meta["geometry_name"] or "wkb_geometry", meta["crs"])
        return from_features(json.loads(path.read_bytes())["features"], None)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
        raise DataError(f"Cannot read {source}: {error}.") from error
