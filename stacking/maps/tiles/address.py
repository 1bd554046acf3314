"""Where tiles are: from what a user gives as `basemap` to an `Address`."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from stacking.errors import DataError, suggest
from stacking.maps.tiles.description import Description
from stacking.maps.tiles.grid import is_template
from stacking.maps.tiles.keys import HARMLESS, blanks_in, without_keys

STREETS = "streets"
ARCHIVES = (".pmtiles", ".mbtiles")

_OPENFREEMAP = "https://tiles.openfreemap.org/planet"
_OPENFREEMAP_CREDIT = "OpenFreeMap © OpenMapTiles Data from OpenStreetMap"


@dataclass(frozen=True)
class Address:
    """A `url`, of TileJSON or as a template; or a `path`, of an archive, a folder or a template."""

    url: str = field(default="", repr=False)
    public_url: str = ""
    """The same without its keys. Only this one is ever shown or saved."""
    path: Path | None = None
    name: str = ""
    """What `basemap` takes for just this address, where that is a name."""
    description: Description = field(default_factory=Description)
    """What was given with it, which overrules what the source says of itself."""

    @property
    def label(self) -> str:
        """The host, or the name of the file or folder."""
        if self.path:
            return next(p.name for p in (self.path, *self.path.parents) if "{" not in str(p))
        return re.split(r"[/?]", self.public_url.partition("://")[2])[0].rpartition("@")[2]


def address_of(given: Any) -> Address | None:
    """None for anything that is not meant as tiles."""
    if isinstance(given, Mapping):
        return _of_provider(given)
    if isinstance(given, str) and given == STREETS:
        return _streets()
    if isinstance(given, str) and "://" in given:
        return _of_url(given.strip())
    if not isinstance(given, str | os.PathLike):
        return None
    if found := _of_path(Path(given)):
        return found
    is_name = isinstance(given, str) and not os.path.lexists(given)
    return _of_name(str(given)) if is_name else None


def _streets() -> Address:
    mirror = os.environ.get("DOTSTACK_STREETS")
    if not mirror:
        return Address(_OPENFREEMAP, _OPENFREEMAP, None, STREETS, Description(_OPENFREEMAP_CREDIT))
    address = None if mirror == STREETS else address_of(mirror)
    if address is None:
        raise DataError(f"DOTSTACK_STREETS is {without_keys(mirror)!r:.200}, which has no tiles.")
    return replace(address, name=STREETS)


def _of_path(path: Path) -> Address | None:
    try:
        path = path.expanduser().resolve()
        is_folder = any(_is_tile(each) for each in path.glob("[0-9]*/[0-9]*/[0-9]*"))
    except (OSError, ValueError, RuntimeError):
        return None
    is_archive = path.suffix.lower() in ARCHIVES
    return Address(path=path) if is_folder or is_archive or is_template(str(path)) else None


def _is_tile(path: Path) -> bool:
    return all(part.partition(".")[0].isdecimal() for part in path.parts[-3:])


def _of_url(url: str, blanked: str = "") -> Address:
    """`blanked` is the URL with fields for those of its keys that are known to be keys."""
    url = standard_template(url)
    if url.lower().startswith("file://"):
        from urllib.request import url2pathname

        if local := _of_path(Path(url2pathname(url[len("file://") :].removeprefix("localhost")))):
            return local
    public = without_keys(standard_template(blanked) or url)
    if not is_web_address(url):
        raise DataError(f"basemap: {public:.200} is not an http or https address of tiles.")
    if blanks := blanks_in(url):
        raise DataError(f"basemap: fill in {blanks[0]:.40} in {public:.200}")
    if "{" in url and not is_template(url):
        raise DataError(f"basemap: {public:.200} needs all of {{z}}, {{x}} and {{y}}.")
    if urlsplit(url).path.lower().endswith((*ARCHIVES, ".geojson", ".zip", ".shp", ".tif")):
        raise DataError(f"basemap: download {public:.200} first, and give the file's path.")
    return Address(url, public)


def standard_template(url: str) -> str:
    """With one spelling of a tile's fields, the first subdomain and the plain resolution."""
    url = re.sub(r"(?i)(?:%7B|\{)(z|x|-?y)(?:%7D|\})", lambda m: f"{{{m[1].lower()}}}", url)
    return url.replace("{s}", "a").replace("{r}", "").replace("{ratio}", "")


def is_web_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _of_name(name: str) -> Address | None:
    if not re.fullmatch(r"\w+(\.\w+)*", name):
        return None
    import xyzservices

    families = {family.lower(): each for family, each in xyzservices.providers.items()}
    family = families.get(name.partition(".")[0].lower())
    if family is None:
        return None
    try:
        provider = xyzservices.providers.query_name(name)
    except ValueError:
        if "url" in family:
            return None
        hint = suggest(name, family.flatten(), "providers")
        raise DataError(f'basemap: there is no file or provider "{name:.80}". {hint}') from None
    return _of_provider(provider)


def _of_provider(provider: Mapping[str, Any]) -> Address:
    import xyzservices

    if not isinstance(provider.get("url"), str):
        names = [str(p.get("name")) for p in provider.values() if isinstance(p, Mapping)]
        choice = f" Choose one, such as {names[0]:.80}." if names else ""
        raise DataError(f"basemap: this is not a tile provider, since it has no url.{choice}")
    name = str(provider.get("name", "the provider"))
    if not re.search(r"3857|900913", str(provider.get("crs", "3857"))):
        raise DataError(f"basemap: the tiles of {name:.80} are not in Web Mercator.")
    template = provider["url"].replace("{y}", "{-y}") if provider.get("tms") else provider["url"]
    fields = {"r": "", **provider, "s": (provider.get("subdomains") or "a")[0]}
    url = public = template
    for blank in blanks_in(template):
        key, value = blank[1:-1], fields.get(blank[1:-1])
        if value is None or "<insert your" in str(value):
            raise DataError(
                f"basemap: {name:.80} needs its {key:.40}. In Python, give "
                f'provider({key:.40}="..."); in a shell, give the URL of its tiles with the key.'
            )
        url = url.replace(blank, str(value))
        if key.lower() in HARMLESS or key in ("s", "r", "id"):
            public = public.replace(blank, str(value))
    address = _of_url(url, public) if "://" in url else _of_path(Path(url))
    if address is None:
        raise DataError(f"basemap: the url of {name:.80} leads to no tiles.")
    is_listed = xyzservices.providers.flatten().get(name) == provider
    return replace(address, name=name if is_listed else "", description=_described(provider))


def _described(provider: Mapping[str, Any]) -> Description:
    try:
        (south, west), (north, east) = provider["bounds"]
        bounds = [west, south, east, north]
    except (KeyError, TypeError, ValueError):
        bounds = None
    levels = {"minzoom": provider.get("min_zoom"), "maxzoom": provider.get("max_zoom")}
    credit = provider.get("attribution") or provider.get("html_attribution")
    return Description.of({"attribution": credit, "bounds": bounds, **levels})
