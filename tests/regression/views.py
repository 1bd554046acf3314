"""The views that the released commit saved, and what is recorded of each. The data is synthetic."""

import gzip
import hashlib
import io
import json

import numpy as np
import pandas as pd
from regression import scenes
from regression.comparing import PICTURES

import dotstack

RECORD = scenes.VIEWS / "expected.json.gz"
DEFAULT_ROWS = 20_000
DEFAULTS = {
    "default-towers": lambda table: dotstack.dots(table, "x", "y", color="kind"),
    "default-flat": lambda table: dotstack.dots(table, "x", color="kind"),
    "default-geo": lambda table: dotstack.geo(table),
}
"""Plots that leave stacking, height and colour order to the defaults, as "large" does too."""
NAMES = [*scenes.SCENES, *DEFAULTS]


def table_for(name):
    return scenes.large_table(DEFAULT_ROWS) if name in DEFAULTS else scenes.table_for(name)


def build(name):
    if name in DEFAULTS:
        return DEFAULTS[name](table_for(name)).update(pixels=scenes.PIXELS)
    return scenes.build(name)


def opened(name):
    in_memory = name in scenes.OTHER_TABLES or name in DEFAULTS
    return dotstack.load(scenes.VIEWS / f"{name}.json", table_for(name) if in_memory else None)


def picture_of(name):
    """A view has its own picture only if no scene has the same."""
    own = scenes.VIEWS / f"{name}.png"
    return own if own.exists() else PICTURES / own.name


def plots_of(made):
    return made.plots if isinstance(made, dotstack.Figure) else [made]


def state_of(plot):
    mask, camera = plot.selection.mask, plot.camera
    mask = np.asarray(mask.compute() if hasattr(mask, "compute") else mask, bool)
    return {
        "camera": [camera.azimuth, camera.elevation, camera.zoom, *camera.pan],
        "selected": [int(mask.sum()), hashlib.sha256(mask.tobytes()).hexdigest()[:16]],
        "omitted": int(plot.omitted),
        "stacks": plot.stacks.to_csv(index=False, float_format="%.7g", lineterminator="\n"),
    }


def stack_table(text):
    return pd.read_csv(io.StringIO(text))


def write_record(record):
    RECORD.write_bytes(gzip.compress(json.dumps(record).encode(), mtime=0))


def read_record():
    return json.loads(gzip.decompress(RECORD.read_bytes()))
