"""Every kind of plot still looks like its reference picture. The data is synthetic."""

import numpy as np
import pytest
from regression.checks import assert_looks_like
from regression.comparing import PICTURES, mismatch, read, write
from regression.scenes import SCENES, build, lone_dots, spliced


@pytest.mark.parametrize("name", SCENES)
def test_a_scene_looks_like_its_reference(gl, name):
    assert_looks_like(build(name), PICTURES / f"{name}.png")


def test_the_pictures_are_just_those_of_the_scenes_and_stay_small():
    files = list(PICTURES.glob("*.png"))
    assert {file.stem for file in files} == set(SCENES)
    assert sum(file.stat().st_size for file in files) < 700_000


@pytest.mark.parametrize("same_driver", [True, False])
def test_one_lost_dot_is_noticed(gl, same_driver, tmp_path):
    whole = build("towers").render()
    write(whole, tmp_path / "whole.png")
    reference = read(tmp_path / "whole.png")
    assert not mismatch(whole, reference, same_driver)
    for without, pixel in lone_dots():
        assert mismatch(spliced(whole, without.render(), pixel), reference, same_driver)


def test_a_slight_change_of_colour_is_noticed():
    reference = read(PICTURES / "bars-levels.png")
    shade = np.array([0, 0, 1, 0], np.uint8) * (reference[..., :1] < 100)
    assert not mismatch(reference + shade, reference)
    assert mismatch(reference + 3 * shade, reference)
