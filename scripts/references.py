"""Renew the reference pictures that differ, and show how they changed.

    make references
    make references ONLY="towers lines"

Each changed picture gets a sheet in build/references: old, new, and the difference in red.
Look at them before committing. `git restore tests` takes the renewal back.
"""

import argparse
import shutil
import sys
from pathlib import Path

import numpy as np
from PIL import Image, features

ROOT = Path(__file__).resolve().parents[1]
SHEETS = ROOT / "build" / "references"
sys.path.append(str(ROOT / "tests"))

from regression import comparing, scenes, views  # noqa: E402


def sheet(old, new):
    height, width, _ = np.maximum(old.shape, new.shape)
    old, new = (
        np.pad(each, [(0, height - each.shape[0]), (0, width - each.shape[1]), (0, 0)])
        for each in (old, new)
    )
    marked = 192 + new // 4
    marked[comparing.distance(old, new) > comparing.NOISE_LEVELS] = (255, 0, 0, 255)
    return Image.fromarray(np.hstack([old, new, marked]))


def renew(path, new, was=None):
    """`was` is the picture that stood for this one until now, if it had none of its own."""
    if not (path.exists() or was):
        print(f"{path.stem}: new")
    elif found := comparing.mismatch(new, old := comparing.read(path if path.exists() else was)):
        shown = SHEETS / f"{path.parent.name}-{path.name}"
        sheet(old, new).save(shown)
        print(f"{path.stem}: {found}; see {shown.relative_to(ROOT)}")
    else:
        return False
    comparing.write(new, path)
    return True


def renew_view(name):
    """A saved view keeps a picture of its own only while that differs from its scene's."""
    own, new = scenes.VIEWS / f"{name}.png", views.opened(name).render()
    shared = comparing.PICTURES / own.name
    if shared.exists() and not comparing.mismatch(new, comparing.read(shared)):
        own.unlink(missing_ok=True)
        return False
    return renew(own, new, shared if shared.exists() else None)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("names", nargs="*", help="the scenes to draw (all)")
    names = parser.parse_args().names
    if unknown := [name for name in names if name not in scenes.SCENES]:
        parser.error(f"there is no scene {unknown[0]}. Choose from: {', '.join(scenes.SCENES)}")
    if not features.check("raqm"):
        parser.error("the references need Pillow's Raqm layout: install FriBiDi (libfribidi0)")
    if names and not comparing.is_reference_driver():
        parser.error("another driver drew the references, so renew all of them or none")
    shutil.rmtree(SHEETS, ignore_errors=True)
    SHEETS.mkdir(parents=True)
    renewed = 0
    for name in names or scenes.SCENES:
        renewed += renew(comparing.PICTURES / f"{name}.png", scenes.build(name).render())
    renewed += sum(renew_view(name) for name in views.NAMES if name in (names or views.NAMES))
    comparing.DRAWN_BY.write_text(f"{comparing.driver()}\n", encoding="utf-8")
    print(f"Renewed {renewed} pictures.")


if __name__ == "__main__":
    main()
