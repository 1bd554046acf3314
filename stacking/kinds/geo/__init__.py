"""Towers on a map."""

from dataclasses import replace
from typing import Annotated, Any, TypedDict

from stacking.engine.options import Kind, Option, chart_builder, options_of
from stacking.engine.options.common import (
    Annotation,
    ColumnLike,
    Common,
    Framing,
    Heights,
    Names,
    Rug,
    StackColors,
    Stacking,
)
from stacking.engine.options.controls import ColumnMenu, Menu
from stacking.engine.options.structures import DotWidth
from stacking.engine.options.values import Column, ColumnOrSeveral, Values


class _Basemap(Values):
    """The console gives the name of the streets as it is, where Python calls have read it."""

    def check(self, name: str, value: Any) -> Any:
        if not (isinstance(value, str) and value == "streets"):
            return value
        from stacking.maps.tiles.basemap import tiles_of

        return tiles_of(value)


class Arguments(TypedDict, total=False):
    lon: Annotated[
        ColumnLike,
        Option(
            None,
            "The column of longitudes in degrees, or one column of pairs or WKT. By default it "
            "is found.",
            Column(),
            ColumnMenu("found unaided", title="Longitude"),
            replaces=("region",),
        ),
    ]
    lat: Annotated[
        ColumnLike,
        Option(
            None,
            "The column of latitudes in degrees. By default it is found.",
            Column(),
            ColumnMenu("found unaided", title="Latitude"),
            replaces=("region",),
        ),
    ]
    region: Annotated[
        Names,
        Option(
            None,
            "Instead of coordinates, a column of countries, states or provinces, US county codes, "
            "or keys of the basemap; or a country and a province column, or a state and a county "
            "column.",
            ColumnOrSeveral(),
            ColumnMenu("none"),
            replaces=("lon", "lat"),
        ),
    ]
    crs: Annotated[Any, Option(None, "The system of projected coordinates, such as `EPSG:27700`.")]
    basemap: Annotated[
        Any,
        Option(
            "auto",
            "What the towers stand on: `auto`, `countries`, `states`, `counties`, none, "
            "boundaries, a georeferenced image, or tiles: `streets` (over the network), an "
            "xyzservices provider, a `{z}/{x}/{y}` URL or path, a TileJSON URL, a folder, or a "
            "`.pmtiles` or `.mbtiles` file.",
            _Basemap(),
            control=Menu(("auto", "streets", "countries", "states", "counties", None)),
            effect="drawing",
        ),
    ]


class Keywords(Common, total=False):
    projection: Annotated[
        Any,
        Option(
            None,
            "`albers`, `azimuthal`, `equal-earth`, `mercator`, `robinson` or a CRS. By default "
            "an equal-area one is fitted to the rows.",
            control=Menu((None, "equal-earth", "azimuthal", "mercator", "robinson"), "fitted"),
        ),
    ]
    size: Annotated[
        float | str | None,
        replace(
            options_of(Stacking)["size"],
            help="The width of a dot: a distance such as `25km`, or a share of the map's shorter "
            "side. By default it suits the number of rows.",
            values=DotWidth(distances=True),
        ),
    ]


KIND = Kind(
    name="geo",
    summary="towers on a map",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(StackColors, Framing, Annotation, Stacking, Heights, Rug),
    on_dask=True,
)
