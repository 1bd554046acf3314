"""Movies, decoded again and compared with still pictures."""

import sys
from dataclasses import replace

import imageio_ffmpeg
import numpy as np
import pandas as pd
import pytest
from PIL import Image, ImageSequence

import dotstack
from dotstack._cli import main
from dotstack._io.movies import _stepping, _turning

TABLE = pd.DataFrame(
    {
        "x": [0, 1, 1, 1, 1, 2, 2, 0.5],
        "y": [9, 5, 5, 5, 5, 1, 1, 8.0],
        "year": list("abbbbcca"),
        "side": list("lrlrlrlr"),
    }
)


def frames_of(path):
    with Image.open(path) as gif:
        return [np.asarray(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(gif)]


def still(plot, steady):
    plot.update()._model.panel = replace(plot._model.panel, steady=steady)
    return plot.render()


def nearest(frames, stills):
    errors = np.array([[np.abs(f - s[..., :3]).mean() for s in stills] for f in frames])
    assert errors.min(axis=1).max() < 3
    return errors.argmin(axis=1).tolist()


def test_a_turntable_goes_round_and_leaves_the_camera(gl, tmp_path):
    plot = dotstack.dots(TABLE, "x", "y", color="year", size=0.2, pixels=(321, 241))
    start, stills = plot.camera.azimuth, []
    for name in ("turn.gif", "turn.mp4"):
        plot.save(tmp_path / name, frames=3, fps=10)
    assert plot.camera.azimuth == start
    for turn in (0, 120, 240):
        plot.camera.azimuth = start + turn
        stills.append(still(plot, "turn"))
    frames = frames_of(tmp_path / "turn.gif")
    assert nearest(frames, stills) == [0, 1, 2]
    assert len(np.unique(np.array(frames) @ [1, 256, 65536])) <= 256
    about, *coded = imageio_ffmpeg.read_frames(str(tmp_path / "turn.mp4"))
    assert (about["size"], about["fps"]) == ((322, 242), 10)
    frames = [np.frombuffer(f, np.uint8).reshape(242, 322, 3)[:-1, :-1].astype(int) for f in coded]
    assert nearest(frames, stills) == [0, 1, 2]


@pytest.mark.parametrize("sort", [None, "median"])
def test_a_step_follows_the_columns_own_order(gl, tmp_path, sort):
    dotstack.dots(TABLE, "x", "y", sort=sort, pixels=(320, 240)).save(
        tmp_path / "a.gif", step="year"
    )
    paged = dotstack.dots(
        TABLE, "x", "y", pixels=(320, 240), given="year", layout=(1, 1), sort="none"
    )
    stills = [still(paged.update(page=page), "step") for page in (1, 2, 3)]
    assert nearest(frames_of(tmp_path / "a.gif"), stills) == [0, 1, 2]


def test_the_framing_holds_still():
    view = dotstack.dots(TABLE, "x", "y")._view
    for shots in (_turning([view], 7), _stepping([view], "year")):
        lenses = [shot.layout().viewports[0].projection for (shot,) in shots]
        assert (
            np.ptp([[projection.focal, *projection.center] for projection in lenses], axis=0).max()
            < 1e-6
        )


def test_a_figure_steps_its_trellis_and_holds_other_tables_still(gl, tmp_path):
    plots = [dotstack.dots(TABLE, "x", given="side"), dotstack.dots({"z": [1, 2]}, "z")]
    dotstack.Figure(plots, pixels=(640, 300)).save(tmp_path / "a.gif", step="year")
    moved = np.ptp(frames_of(tmp_path / "a.gif"), axis=0)
    assert moved[:, :320].any() and not moved[:, 320:].any()


def test_mistakes_are_named_and_leave_the_old_file(gl, tmp_path, monkeypatch):
    (path := tmp_path / "a.mp4").write_text("old")
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    with pytest.raises(dotstack.DataError, match="video extra"):
        dotstack.dots(TABLE, "x", "y").save(path)
    for options, message in (({}, "flat plot"), ({"step": "yeer"}, "year"), ({"fps": 0}, "fps")):
        with pytest.raises(dotstack.DataError, match=message):
            dotstack.dots(TABLE, "x").save(tmp_path / "a.gif", **options)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "old"


def test_the_command_line_steps(gl, tmp_path):
    TABLE.to_csv(file := tmp_path / "t.csv", index=False)
    flags = ["--step", "year", "--fps", "4", "--pixels", "300x200", "-o", str(tmp_path / "a.gif")]
    assert main(["dots", str(file), "x", *flags]) == 0
    with Image.open(tmp_path / "a.gif") as gif:
        assert (gif.n_frames, gif.info["duration"]) == (3, 250)
