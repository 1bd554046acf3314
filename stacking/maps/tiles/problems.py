"""Why a tile cannot be had. No message quotes an address or a server, either of which may hold a
key."""

import zlib

LARGEST = 16 << 20
"""The most bytes in a tile, packed or unpacked. Those of the densest cities have about 1 MB."""


class TileError(Exception):
    """Its message is a phrase that can stand in brackets."""


class MissingError(TileError):
    """The source has no such tile."""


class BusyError(TileError):
    """The server is too slow, or has asked for fewer requests."""


class NotAskedError(TileError):
    """No request was made, so nothing is known against the tile."""


def check_size(size: int, most: int = LARGEST) -> None:
    if size > most:
        raise TileError(f"too large: over {most >> 20} MB")


def unpacked(data: bytes, most: int = LARGEST) -> bytes:
    """The bytes without gzip or zlib, which a server may have applied to a packed tile again."""
    for _ in range(2):
        if data[:2] not in (b"\x1f\x8b", b"\x78\x01", b"\x78\x5e", b"\x78\x9c", b"\x78\xda"):
            break
        unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)
        try:
            data = unpacker.decompress(data, most + 1)
        except zlib.error:
            raise TileError("corrupt: it does not unpack") from None
        check_size(len(data), most)
        if not unpacker.eof:
            raise TileError("corrupt: it is cut short")
    return data
