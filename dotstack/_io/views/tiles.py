"""A basemap of tiles in a view. Its keys are never saved, and its host never trusted."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from dotstack._io.views.checks import local, member, relative
from stacking.errors import DataError
from stacking.maps.tiles.address import STREETS, Address, address_of, is_web_address
from stacking.maps.tiles.basemap import Tiles, Withheld
from stacking.maps.tiles.description import Description
from stacking.maps.tiles.keys import blanks_in, without_keys


def tiles_record(address: Address, folder: Path) -> Any:
    if address.name == STREETS:
        return STREETS
    given = {name: v for name, v in asdict(address.description).items() if v not in (None, "")}
    if address.path is None:
        return {"$tiles": {"url": address.public_url} | given}
    path = relative(address.path, folder)
    return {"$tiles": {"path": path} | given} if given else {"$file": path}


def is_tiles_record(value: Any) -> bool:
    return value == STREETS or (isinstance(value, dict) and "$tiles" in value)


def tiles_from(value: Any, folder: Path, allow_network: bool) -> Tiles | Withheld:
    address = address_of(STREETS) if value == STREETS else _address(value, folder)
    assert address
    if address.path or (allow_network and address.url):
        return Tiles(address)
    return Withheld(replace(address, url=""))


def why_withheld(basemap: Withheld) -> str:
    address = basemap.address
    start = (
        f"The view's tiles from {address.label:.80} were not fetched, so the bundled map is drawn."
    )
    if address.name != STREETS and blanks_in(address.public_url):
        return (
            f"{start} A view holds no key: give the address or the provider again, with "
            f"plot.update(basemap=...). It was {address.public_url:.300}"
        )
    return f"{start} To allow it, open the view with allow_network=True, or --allow-network."


def _address(value: Any, folder: Path) -> Address:
    record = member(value, "$tiles", dict)
    description = Description.of(record)
    if "path" in record:
        if (address := address_of(path := local(record["path"], folder))) is None:
            raise DataError(f"there are no tiles at {path}.")
        return replace(address, description=description)
    url = member(record, "url", str)
    if not (is_web_address(url) and url.isprintable()):
        raise DataError("the url of its tiles is not an http or https address.")
    if blanks_in(url):
        return Address(public_url=without_keys(url), description=description)
    address = address_of(url)
    assert address
    return replace(address, description=description)
