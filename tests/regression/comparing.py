"""How closely a picture must match its reference.

With the driver that drew the references, only rounding noise is allowed. Another driver, or
another version of it, may tip pixels along edges, so there only patches of wrong pixels count.
Neither rule can hide one lost dot, which test_references.py proves.
"""

import os
import re
import struct
import subprocess
import sys
import zlib
from functools import cache
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image

PICTURES = Path(__file__).with_name("pictures")
DRAWN_BY = PICTURES / "driver.txt"
NOISE_LEVELS, STRAY_PIXELS = 2, 4
OTHER_DRIVER_LEVELS = 8


def read(path):
    with Image.open(path) as image:
        return np.asarray(image.convert("RGBA"))


def write(picture, path):
    """Write a PNG a third smaller than Pillow's, by moving each level up to 1 and not filtering."""
    assert (picture[..., 3] == 255).all(), "references are opaque"
    height, width, _ = picture.shape
    rounded = (picture[..., :3].astype(int) + 1) // 3 * 3
    lines = np.pad(rounded.reshape(height, -1), [(0, 0), (1, 0)]).astype(np.uint8)
    chunks = [
        b"IHDR" + struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(lines.tobytes(), 9),
        b"IEND",
    ]
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    Path(path).write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


def distance(a, b):
    """The largest difference among each pixel's channels."""
    return np.abs(a.astype(int) - b).max(axis=2)


def patches(wrong, side):
    """Where a whole square of this side is wrong. Lines thinner than that drop out."""
    return sliding_window_view(wrong, (side, side)).all(axis=(2, 3))


def described(wrong, what):
    rows, columns = np.nonzero(wrong)
    box = f"x {columns.min()} to {columns.max()}, y {rows.min()} to {rows.max()}"
    return f"{len(rows)} {what} differ, within {box}"


def mismatch(picture, expected, same_driver=True):
    """How two pictures differ, in words. Empty if they match."""
    if picture.shape != expected.shape:
        return f"the shape is {picture.shape}, and was {expected.shape}"
    if same_driver:
        wrong = distance(picture, expected) > NOISE_LEVELS
        return described(wrong, "pixels") if wrong.sum() > STRAY_PIXELS else ""
    wrong = patches(distance(picture, expected) > OTHER_DRIVER_LEVELS, 2)
    return described(wrong, "patches") if wrong.any() else ""


@cache
def driver():
    """The OpenGL renderer and its version, as `dotstack doctor` names them."""
    no_window = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    command = [sys.executable, "-P", "-m", "dotstack", "doctor"]
    said = subprocess.run(command, env=no_window, capture_output=True, encoding="utf-8").stdout
    found = re.search(r"^Drawing: +(.*OpenGL.*), through", said, re.MULTILINE)
    assert found, f"doctor names no driver:\n{said}"
    return found[1]


def is_reference_driver():
    return driver() == DRAWN_BY.read_text(encoding="utf-8").strip()


def mismatch_with_file(picture, path):
    """`mismatch`, by the rule for this driver. Asking which it is takes seconds, so comes last."""
    expected = read(path)
    found = mismatch(picture, expected)
    if found and not is_reference_driver():
        return mismatch(picture, expected, same_driver=False)
    return found
