"""The bytes of a tile to pixels or shapes, whichever they turn out to be."""

import io
import threading
from dataclasses import dataclass

from PIL import Image

from stacking.maps.tiles.mvt import VectorTile, read_vector_tile
from stacking.maps.tiles.problems import TileError, unpacked

_LARGEST_SIDE = 2048
_STARTS = {b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG", b"RIFF": "WEBP", b"GIF8": "GIF"}

_one_at_a_time = threading.Lock()
"""Several decoders at once would be no faster, and would starve the window's thread."""


@dataclass(frozen=True, eq=False)
class RasterTile:
    image: Image.Image

    @property
    def nbytes(self) -> int:
        return 4 * self.image.width * self.image.height


@dataclass(frozen=True, eq=False)
class BlankTile:
    """A tile of no bytes, which is how a source says that there is nothing to draw."""

    nbytes = 100


Tile = VectorTile | RasterTile | BlankTile


def decode(data: bytes) -> Tile:
    with _one_at_a_time:
        if not (data := unpacked(data)):
            return BlankTile()
        kind = next((name for start, name in _STARTS.items() if data.startswith(start)), None)
        return _read_image(data, kind) if kind else read_vector_tile(data)


def _read_image(data: bytes, kind: str) -> RasterTile:
    try:
        # `Image.open` would warn of a huge image before we could refuse it.
        Image.init()
        with Image.OPEN[kind][0](io.BytesIO(data), "") as image:
            if max(image.size) <= _LARGEST_SIDE:
                return RasterTile(image.convert("RGBA"))
    except Exception:  # Each of Pillow's decoders has errors of its own.
        raise TileError(f"corrupt: it is not a whole {kind} image") from None
    raise TileError(f"too large: over {_LARGEST_SIDE:,} pixels wide")
