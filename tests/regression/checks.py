"""What the tests against recorded pictures share."""

from conftest import lacking
from PIL import features
from regression.comparing import mismatch_with_file


def assert_looks_like(plot, path):
    # Without Raqm, Pillow spaces letters differently, and that moves the whole layout.
    if not features.check("raqm"):
        lacking("recorded pictures need Pillow's Raqm layout: install FriBiDi (libfribidi0)")
    found = mismatch_with_file(plot.render(), path)
    assert not found, f"{path.name}: {found}. `make references` shows and accepts changes."
