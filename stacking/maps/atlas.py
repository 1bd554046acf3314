"""The bundled outlines, as shapely geometries in degrees, cut at the 180th meridian.

A file holds named layers. Each is stored as shapely's ragged arrays, with the coordinates as
differences of whole `STEPS_PER_DEGREE`, which compress well and decode in one pass.
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Shapes = NDArray[np.object_]

FOLDER = Path(__file__).with_name("outlines")
STEPS_PER_DEGREE = 10_000


@cache
def layer(atlas: str, name: str) -> Shapes:
    """A layer of a file: "features", "borders", or (except for counties) "land"."""
    import shapely

    with np.load(FOLDER / f"{atlas}.npz") as file:
        kind = shapely.GeometryType(int(file[f"{name}.kind"]))
        points = np.cumsum(file[f"{name}.steps"], axis=1).T / STEPS_PER_DEGREE
        offsets = [file[key] for key in sorted(file) if key.startswith(f"{name}.offsets")]
    shapes = shapely.from_ragged_array(kind, np.ascontiguousarray(points), offsets)
    shapes.flags.writeable = False
    return shapes


def labels(atlas: str) -> tuple[list[str], list[str]]:
    """The id (ISO 3166 numeric or FIPS; empty if none) and name of each of the "features"."""
    with np.load(FOLDER / f"{atlas}.npz") as file:
        return file["ids"].tolist(), file["names"].tolist()


def write(path: Path, ids: list[str], names: list[str], **layers: Shapes) -> None:
    """Store layers in the form that `layer` and `labels` read."""
    import shapely

    arrays: dict[str, Any] = {"ids": np.array(ids), "names": np.array(names)}
    for name, shapes in layers.items():
        kind, points, offsets = shapely.to_ragged_array(shapes)
        whole = np.rint(points.T * STEPS_PER_DEGREE)
        arrays[f"{name}.kind"] = np.array(int(kind))
        arrays[f"{name}.steps"] = np.diff(whole, prepend=0).astype(np.int32, order="C")
        for depth, offset in enumerate(offsets):
            arrays[f"{name}.offsets{depth}"] = offset.astype(np.int32)
    np.savez_compressed(path, **arrays)
