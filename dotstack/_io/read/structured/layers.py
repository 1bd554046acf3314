"""Shapefiles and GeoPackages, through the `geo` extra."""

import io
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

import pandas as pd

from dotstack._io.read.frames import to_frame
from dotstack._io.read.reading import Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Payload
from dotstack._io.read.structured.geographic import from_wkb
from dotstack._io.read.structured.workbooks import choose_name
from stacking.errors import DataError

_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def read_layer(source: Payload, reading: Reading) -> pd.DataFrame:
    # GDAL goes by the extension, so a file with another one is copied.
    if source.path and source.suffix in (".shp", ".gpkg"):
        return _read(source.path, reading)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if source.kind != "shapes":
            (folder / "layers.gpkg").write_bytes(source.content)
            return _read(folder / "layers.gpkg", reading)
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            for member in archive.namelist():
                part = PurePosixPath(member.replace("\\", "/").replace(":", "_"))
                if part.suffix.lower() in _PARTS and not part.name.startswith("."):
                    (folder / part.name).write_bytes(archive.read(member))
        return _read(folder, reading)


def _read(path: Path, reading: Reading) -> pd.DataFrame:
    try:
        import pyogrio
    except ImportError as error:
        raise DataError('Shapefiles and GeoPackages need `pip install "dotstack[geo]"`') from error
    try:
        names = [str(name) for name, _ in pyogrio.list_layers(path)]
        if reading.sheet is None and len(names) > 1:
            listed = ", ".join(map(quoted, names[:20]))
            raise DataError(f"it holds {listed}. Choose one, as in {option('sheet', names[0])}")
        layer = choose_name(names, reading.sheet or names[0], "layers")
        about, table = pyogrio.read_arrow(path, layer=layer, encoding=reading.encoding)
    except (RuntimeError, IndexError) as error:
        raise DataError(f"it is damaged, or a file that goes with it is lost ({error})") from error
    reading.facts |= {"Format": "Shapefile or GeoPackage", "Sheet": layer}
    if about["geometry_type"] is None:
        return to_frame(table)
    if about["crs"] is None:
        reading.note(
            Rule.NO_SYSTEM, "It names no coordinate system, so its coordinates stay as they are."
        )
    return from_wkb(table, about["geometry_name"] or "wkb_geometry", about["crs"])
