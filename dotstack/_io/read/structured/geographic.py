"""GeoJSON, GeoParquet, Shapefile and GeoPackage, as tables with shapes in lon and lat."""

import json
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dotstack._io.read.frames import to_frame
from stacking.data.shapes import with_shapes
from stacking.errors import DataError


def from_features(features: list[Any], crs: Any) -> pd.DataFrame:
    import shapely

    try:
        frame = pd.DataFrame([each.get("properties") or {} for each in features])
        if "id" not in frame and any("id" in each for each in features):
            frame.insert(0, "id", [each.get("id") for each in features])
        texts = [json.dumps(each["geometry"]) if each["geometry"] else None for each in features]
        shapes = shapely.from_geojson(np.array(texts, dtype=object))
    except (AttributeError, KeyError, TypeError, shapely.errors.ShapelyError) as error:
        raise DataError(f"a feature is not valid GeoJSON ({error})") from error
    return with_shapes(frame, shapes, crs)


def from_wkb(table: pa.Table, name: str, crs: Any) -> pd.DataFrame:
    import shapely

    try:
        shapes = shapely.from_wkb(table[name].to_numpy())
    except (TypeError, shapely.errors.ShapelyError) as error:
        raise DataError(f"a shape is damaged ({error})") from error
    return with_shapes(to_frame(table.drop_columns(name).replace_schema_metadata()), shapes, crs)
