"""Tiles on a server, by way of the disk cache."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import urljoin, urlsplit

from stacking.maps.tiles import disk_cache
from stacking.maps.tiles.address import Address, is_web_address, standard_template
from stacking.maps.tiles.description import Description, plain_text
from stacking.maps.tiles.download import download, with_login
from stacking.maps.tiles.grid import TileId, is_template
from stacking.maps.tiles.keys import without_keys
from stacking.maps.tiles.problems import MissingError, TileError, unpacked
from stacking.maps.tiles.store import Store, T


class Server(Store):
    def __init__(self, address: Address, may_ask: Callable[[], bool]) -> None:
        self._template, told = address.url, Description()
        if not is_template(address.url):
            self._template, told = _read_tilejson(address, may_ask)
        given = {name: value for name, value in vars(address.description).items() if value}
        self.description = replace(told, **given)
        if not self.description.attribution:
            self.description = replace(self.description, attribution=_known_credit(self._template))
        self.suggests_raster = bool(re.search(r"(?i)\b(png|jpe?g|webp)\b", self._template))

    def read(self, tile: TileId, decode: Callable[[bytes], T], may_ask: Callable[[], bool]) -> T:
        return _fetch(tile.filled_into(self._template), decode, may_ask)


def _fetch(
    url: str,
    decode: Callable[[bytes], T],
    may_ask: Callable[[], bool],
    may_keep: Callable[[T], bool] = lambda _: True,
) -> T:
    """From the cache while that is fresh, and also when the server has nothing better."""
    old = disk_cache.look_up(url)
    if old and old.is_fresh:
        with suppress(TileError):
            return decode(old.body)
        old = None
    try:
        status, headers, body = download(url, old.validators if old else {}, may_ask)
        if status == 304 and not old:
            raise TileError("HTTP 304 Not Modified")
        confirmed = old if status == 304 else None
        result = decode(body := confirmed.body if confirmed else body)
    except TileError as error:
        if old is None or isinstance(error, MissingError):
            raise
        return decode(old.body)
    if may_keep(result):
        disk_cache.keep(url, body, headers, confirmed)
    return result


def _read_tilejson(address: Address, may_ask: Callable[[], bool]) -> tuple[str, Description]:
    def holds_no_key(members: dict[str, Any]) -> bool:
        urls = [address.url, *members["tiles"]]
        return address.url == address.public_url and all(without_keys(u) == u for u in urls)

    members = _fetch(address.url, _tilejson, may_ask, holds_no_key)
    try:
        named = urljoin(address.url, standard_template(members["tiles"][0]))
    except ValueError:
        named = ""
    if not (is_web_address(named) and is_template(named)):
        raise TileError("its TileJSON names no http or https address of tiles")
    if members.get("scheme") == "tms":
        named = named.replace("{y}", "{-y}")
    return with_login(named, address.url), Description.of(members)


def _tilejson(body: bytes) -> dict[str, Any]:
    try:
        members = json.loads(unpacked(body))
    except (ValueError, RecursionError):
        members = None
    urls = members.get("tiles") if isinstance(members, dict) else None
    if not (isinstance(urls, list) and urls and all(isinstance(url, str) for url in urls)):
        raise TileError("the address is not of TileJSON, and has no {z}, {x} and {y}")
    return members


def _known_credit(template: str) -> str:
    """The credit that most of xyzservices' providers on the same host ask for."""
    import xyzservices

    def site(url: str) -> str:
        return re.sub(r"^(\{s\}|[a-d])\.", "", urlsplit(url).netloc.rpartition("@")[2])

    own, providers = site(template), xyzservices.providers.flatten().values()
    credits = [each["attribution"] for each in providers if site(each["url"]) == own]
    return plain_text(max(credits, key=credits.count, default=""))
