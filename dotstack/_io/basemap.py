"""Reads what `basemap=` is given: boundaries, a georeferenced image, or tiles."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from stacking.errors import DataError
from stacking.maps import BASEMAPS
from stacking.maps.supplied import Boundaries, Raster
from stacking.maps.tiled import TiledBasemap
from stacking.maps.tiles.basemap import tiles_of
from stacking.maps.tiles.keys import without_keys

_IMAGES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".bmp", ".gif")
_MOST_PIXELS = 80_000_000
_SCALE, _TIE_POINT, _MATRIX, _GEO_KEYS = 33550, 33922, 34264, 34735
_MODEL, _RASTER_TYPE, _GEOGRAPHIC, _PROJECTED = 1024, 1025, 2048, 3072
_USER_DEFINED = 32767


def with_basemap(keywords: dict[str, Any]) -> dict[str, Any]:
    """The keywords, with any file or table given as `basemap` read."""
    given = keywords.get("basemap")
    if isinstance(given, Boundaries | Raster | TiledBasemap | None) or (
        isinstance(given, str) and given in BASEMAPS
    ):
        return keywords
    return keywords | {"basemap": tiles_of(given) or _read(given)}


def _read(given: Any) -> Boundaries | Raster:
    from dotstack._io.read.boundaries import read_boundaries

    path = Path(given).expanduser().resolve() if isinstance(given, str | os.PathLike) else None
    if (path and not os.path.exists(path)) or not (path or hasattr(given, "columns")):  # noqa: PTH110
        shown = repr(without_keys(os.fspath(given))) if path else f"of type {type(given).__name__}"
        raise DataError(
            f"There is no basemap {shown:.200}. Choose from: {', '.join(BASEMAPS)}, streets, "
            "or give a boundary file, a GeoDataFrame, a georeferenced image or tiles."
        )
    if path and path.suffix.lower() in _IMAGES:
        return _read_image(path)
    boundaries = Boundaries(read_boundaries(path or given), path)
    if not any(shape.length for shape in boundaries.shapes):
        raise DataError(f"basemap: {path or 'the table'} holds no polygons or lines.")
    return boundaries


def _read_image(path: Path) -> Raster:
    from PIL import Image

    try:
        with Image.open(path) as image:
            if image.width * image.height > _MOST_PIXELS:
                raise Image.DecompressionBombError(f"it has over {_MOST_PIXELS:,} pixels")
            affine, crs = _from_tags(getattr(image, "tag_v2", {}))
            pixels = np.asarray(_in_eight_bits(image).convert("RGBA"))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        raise DataError(f"basemap: cannot read {path} as an image: {error}.") from error
    affine = _from_world_file(path) if affine is None else affine
    if not (np.isfinite(affine).all() and np.linalg.det(affine[:, :2])):
        raise DataError(f"basemap: the georeferencing of {path} gives its pixels no size.")
    if crs is None and path.with_suffix(".prj").is_file():
        crs = path.with_suffix(".prj").read_text("utf-8", "replace").strip()
    return Raster(pixels, affine, crs, path)


def _in_eight_bits(image: Any) -> Any:
    """Heights and other deep values are stretched from black to white."""
    from PIL import Image

    if not image.mode.startswith(("I", "F")):
        return image
    values = np.nan_to_num(np.asarray(image, np.float32))
    return Image.fromarray(np.interp(values, np.percentile(values, [1, 99]), [0, 255]).astype("u1"))


def _from_tags(tags: Any) -> tuple[np.ndarray | None, str | None]:
    """A GeoTIFF's placement and coordinate system, as far as it states them."""
    listed = np.reshape(tags.get(_GEO_KEYS, ()), (-1, 4))[1:].tolist()
    keys = {key: value for key, elsewhere, _, value in listed if not elsewhere}
    code = keys.get(_PROJECTED) or (keys.get(_MODEL) != 1 and keys.get(_GEOGRAPHIC))
    crs = f"EPSG:{code}" if code and code not in (_USER_DEFINED, 4326) else None
    if _MATRIX in tags:
        affine = np.reshape(tags[_MATRIX], (4, 4))[:2, [0, 1, 3]]
    elif _SCALE in tags and _TIE_POINT in tags:
        (across, down), (column, row, _, x, y) = tags[_SCALE][:2], tags[_TIE_POINT][:5]
        affine = np.array([[across, 0, x - column * across], [0, -down, y + row * down]])
    else:
        return None, crs
    return (_from_middle(affine) if keys.get(_RASTER_TYPE) == 2 else affine), crs


def _from_world_file(path: Path) -> np.ndarray:
    ending = path.suffix
    endings = [f".{ending[1]}{ending[-1]}w", f"{ending}w", ".wld"]
    files = (path.with_suffix(case(each)) for each in endings for case in (str.lower, str.upper))
    file = next((file for file in files if file.is_file()), None)
    if file is None:
        raise DataError(
            f"basemap: {path} does not say where it lies. "
            f"Give a GeoTIFF, or put a world file, {path.with_suffix(endings[0]).name}, beside it."
        )
    try:
        return _from_middle(np.array(file.read_text("utf-8-sig").split(), float).reshape(3, 2).T)
    except (OSError, ValueError):
        raise DataError(f"basemap: {file} must hold six numbers, one to a line.") from None


def _from_middle(affine: np.ndarray) -> np.ndarray:
    """From a placement of the first pixel's middle to one of its corner."""
    return affine @ [[1, 0, -0.5], [0, 1, -0.5], [0, 0, 1]]
