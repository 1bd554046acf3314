"""Views that the released commit saved still open whole. They are never to be written again.

Their data is synthetic: a small file beside them, or a table made from a seed. Their stacks,
selections, cameras and scales are fixed for good. Their pictures follow the lighting and layout of
the day, as the reference pictures do.
"""

import json

import pandas as pd
import pytest
from regression import views
from regression.checks import assert_looks_like
from regression.public import COLUMNS
from regression.scenes import VIEWS

pytestmark = pytest.mark.filterwarnings("ignore:Left out")

EXPECTED = views.read_record()["views"]


@pytest.mark.parametrize("name", EXPECTED)
def test_a_released_view_opens_whole(gl, name):
    made = views.opened(name)
    for plot, expected in zip(views.plots_of(made), EXPECTED[name], strict=True):
        found = views.state_of(plot)
        stacks, recorded = (views.stack_table(each["stacks"]) for each in (found, expected))
        pd.testing.assert_frame_equal(stacks[recorded.columns], recorded, rtol=2e-6, atol=1e-9)
        assert found | {"stacks": None} == expected | {"stacks": None}
        assert " scale" not in repr(plot)  # Its heights were linear, and its ramps plain.
    assert_looks_like(made, views.picture_of(name))


def test_there_is_a_view_of_every_released_kind():
    saved = (json.loads((VIEWS / f"{name}.json").read_bytes()) for name in EXPECTED)
    assert {plot["kind"] for view in saved for plot in view["plots"]} == set(COLUMNS)
