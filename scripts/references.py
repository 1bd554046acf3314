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

from regression import comparing, scenes  # noqa: E402


def sheet(old, new):
    height, width, _ = np.maximum(old.shape, new.shape)
    old, new = (
        np.pad(each, [(0, height - each.shape[0]), (0, width - each.shape[1]), (0, 0)])
        for each in (old, new)
    )
    marked = 192 + new // 4
    marked[comparing.distance(old, new) > comparing.NOISE_LEVELS] = (255, 0, 0, 255)
    return Image.fromarray(np.hstack([old, new, marked]))


def keep_for_view(reference):
    """A saved view shares its scene's picture, but must keep its look when the scene changes."""
    own = scenes.VIEWS / reference.name
    if own.with_suffix(".json").exists() and not own.exists():
        shutil.copyfile(reference, own)


def renew(name):
    path, new = comparing.PICTURES / f"{name}.png", scenes.build(name).render()
    if not path.exists():
        print(f"{name}: new")
    elif found := comparing.mismatch(new, old := comparing.read(path)):
        sheet(old, new).save(SHEETS / path.name)
        keep_for_view(path)
        print(f"{name}: {found}; see {(SHEETS / path.name).relative_to(ROOT)}")
    else:
        return False
    comparing.write(new, path)
    return True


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
    renewed = sum(map(renew, names or scenes.SCENES))
    comparing.DRAWN_BY.write_text(f"{comparing.driver()}\n", encoding="utf-8")
    print(f"Renewed {renewed} of {len(names or scenes.SCENES)} pictures.")


if __name__ == "__main__":
    main()
