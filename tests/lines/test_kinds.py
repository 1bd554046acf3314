"""What the three kinds have in common: thin input, and the command line."""

import io
from functools import partial

import pandas as pd
import pytest
from pictures import words
from PIL import Image

import dotstack
from dotstack._cli import main

TABLE = pd.DataFrame({"x": [0, 1, 0, 1], "y": [2, 3, 2, 8], "case": list("aabb")})
PARALLEL = {style: partial(dotstack.parallel, style=style) for style in ("lines", "dots", "stacks")}
CURVES = {
    "curves": partial(dotstack.lines, x="x", y="y", by="case"),
    "fits": partial(dotstack.regressions, x="x", y="y", by="case", contours=True),
    "resamples": partial(dotstack.regressions, x="x", y="y", bootstrap=9, contours=True),
}
KINDS = PARALLEL | CURVES
SMALL = {"pixels": (640, 360)}
pytestmark = pytest.mark.usefixtures("gl")


@pytest.mark.parametrize("kind", KINDS)
def test_no_rows_is_an_empty_frame_with_a_note(kind):
    plot = KINDS[kind](TABLE[:0], **SMALL)
    assert plot.stacks.empty and "No rows" in words(plot) and plot.pick(320, 180) is None


@pytest.mark.parametrize("kind", PARALLEL)
@pytest.mark.parametrize("rows", [[0], [0, 0, 0]], ids=["one", "constant"])
def test_identical_rows_are_one_stack(kind, rows):
    plot = KINDS[kind](TABLE.iloc[rows], **SMALL)
    assert set(plot.stacks["count"]) == {len(rows)} and plot.pick(*plot.locate(0))


@pytest.mark.parametrize("kind", CURVES)
@pytest.mark.parametrize("rows", [[0], [0, 0, 2]], ids=["one", "constant"])
def test_one_value_of_x_makes_no_line(kind, rows):
    with pytest.warns(UserWarning, match=f"Left out {len(rows)} of {len(rows)}"):
        plot = KINDS[kind](TABLE.iloc[rows], **SMALL)
    assert plot.stacks.empty and "No rows could be placed" in words(plot)
    assert plot.pick(320, 180) is None


@pytest.mark.parametrize("kind", CURVES)
def test_a_constant_y_is_one_level_stack(kind):
    plot = KINDS[kind](TABLE.assign(y=0.1), **SMALL)
    assert plot.stacks["y"].tolist() == pytest.approx([0.1] * (1 if kind == "curves" else 2))
    assert plot.pick(*plot.locate(1))


@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ("parallel --columns x,y --style stacks --anchored --flip y", [2, 1, 1]),
        ("parallel --hide case", [2, 2, 2, 1, 1]),
        ("lines x y --by case --stations 2", [1, 1]),
        ("regressions x y --by case --contours", [2, 1, 1]),
    ],
)
def test_commands(line, counts, tmp_path, capsys):
    TABLE.to_csv(tmp_path / "t.csv", index=False)
    command, *options = line.split()
    out = ["-o", str(tmp_path / "t.png"), "--stacks", "-"]
    assert main([command, str(tmp_path / "t.csv"), *options, *out]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["count"].tolist() == counts
    with Image.open(tmp_path / "t.png") as picture:
        assert picture.size == (1280, 720)
