"""GIF and MP4 files, from RGBA frames of one size."""

import subprocess
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path

import numpy as np
from PIL import Image

from stacking.errors import DataError
from stacking.progress import tracked

_EXACT = 96
"""So many of the commonest colours, such as the paper's and the land's, are kept as they are."""
_SAMPLED = 400_000


def write_gif(path: Path, frames: Iterable[np.ndarray], fps: float) -> None:
    """All frames share one palette, made from all of them, so that no colour flickers."""
    counts, kept, shape = np.zeros(1 << 24, np.int64), [], (0, 0)
    for frame in frames:
        shape, codes = frame.shape[:2], frame.view("<u4").ravel() & 0xFFFFFF
        starts = np.flatnonzero(np.append(True, codes[1:] != codes[:-1]))
        np.add.at(counts, codes[starts], np.diff(starts, append=len(codes)))
        kept.append(zlib.compress(codes.tobytes(), 1))
    palette, nearest = _palette(counts)

    def images() -> Iterator[Image.Image]:
        for content in tracked(kept, "Writing frames", len(kept)):
            codes = np.frombuffer(zlib.decompress(content), np.uint32)
            image = Image.fromarray(nearest[codes].reshape(shape))
            image.putpalette(palette)
            yield image

    rest, delay = images(), 10 * round(100 / fps)
    timing = {"duration": delay, "loop": 0, "optimize": False, "palette": palette}
    next(rest).save(path, "GIF", save_all=True, append_images=rest, **timing)


def _palette(counts: np.ndarray) -> tuple[bytes, np.ndarray]:
    """At most 256 colours, and the nearest of them to each colour that was counted."""
    from scipy.spatial import KDTree

    used = np.flatnonzero(counts)
    used = used[np.argsort(-counts[used], kind="stable")]
    palette = colors = used.astype("<u4").view(np.uint8).reshape(-1, 4)[:, :3]
    if len(colors) > 256:
        # The root of the count gives the colours of a few small dots a say.
        weights = np.cumsum(np.sqrt(counts[used[_EXACT:]]))
        picks = np.searchsorted(weights, np.linspace(0, weights[-1], _SAMPLED, endpoint=False))
        reduced = Image.fromarray(colors[_EXACT:][picks][None]).quantize(256 - _EXACT)
        found = np.array(reduced.getpalette(), np.uint8).reshape(-1, 3)[: 256 - _EXACT]
        palette = np.unique(np.concatenate([colors[:_EXACT], found]), axis=0)
    nearest = np.zeros(1 << 24, np.uint8)
    nearest[used] = KDTree(palette).query(colors)[1]
    return palette.tobytes(), nearest


def write_mp4(path: Path, frames: Iterable[np.ndarray], fps: float) -> None:
    """H.264 needs even sides, so an odd one gains a copy of its last line."""
    program, rest = _ffmpeg(), iter(frames)
    first = next(rest)
    height, width = first.shape[:2]
    size = f"{width + width % 2}x{height + height % 2}"
    options = (
        f"-y -loglevel error -f rawvideo -pix_fmt rgba -s {size} -r {fps} -i pipe:0 "
        "-vf scale=out_color_matrix=bt709 -colorspace bt709 -color_primaries bt709 "
        "-color_trc bt709 -c:v libx264 -crf 18 -pix_fmt yuv420p -movflags +faststart -f mp4"
    )
    command = [program, *options.split(), f"file:{path}"]
    with tempfile.TemporaryFile() as said:
        with (
            suppress(BrokenPipeError),
            subprocess.Popen(command, stdin=subprocess.PIPE, stderr=said) as encoder,
        ):
            assert encoder.stdin
            for frame in chain([first], rest):
                even = np.pad(frame, ((0, height % 2), (0, width % 2), (0, 0)), "edge")
                encoder.stdin.write(even.tobytes())
        if encoder.wait():
            said.seek(0)
            reason = said.read().decode(errors="replace").strip().partition("\n")[0]
            raise OSError(f"ffmpeg failed ({reason})")


def _ffmpeg() -> str:
    try:
        import imageio_ffmpeg

        return imageio_ffmpeg.get_ffmpeg_exe()
    except (ImportError, RuntimeError):
        raise DataError(
            'MP4 needs the video extra. Run pip install ".[video]" in the dotstack checkout, '
            "or save a GIF."
        ) from None
