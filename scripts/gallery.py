"""Rebuild docs/gallery.md and its pictures from the scripts in demos/."""

import argparse
import ast
import io
import re
import runpy
from collections.abc import Iterator
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
PICTURES = ROOT / "docs" / "pictures"
MOST_BYTES = 60_000
COVER = "cities"
"""The demo whose picture, as a PNG, also heads the README."""

SECTIONS = {
    "Maps": ["cities", "countries", "lyme"],
    "Dots and towers": [
        *("faithful", "faithful_2d", "cholera", "utilities_overlap", "utilities_ellipsoids"),
        *("utilities_opacity", "utilities_seasons"),
    ],
    "Lines": ["utilities_parallel", "cars", "titanic", "pollen", "storms", "regressions"],
    "Brushing and linking": [
        *("utilities_brushes", "titanic_drill_down", "eureka", "suicides", "smokers"),
    ],
    "Trellis": ["barley", "barley_years", "ethanol", "storms_by_year", "galaxy"],
    "Sorting": ["airlines", "lyme_profiles"],
    "Boxplot matrices": ["barley_anova", "bekk", "eelworms"],
}
_CDC = "US Centers for Disease Control and Prevention"
FILES = {
    "bekk": (["bekk.csv"], "Mandel (1964), from NIST Dataplot, with one value corrected"),
    "eelworms": (["eelworms.csv"], "Rothamsted, in Cochran and Cox (1957), from R's `agridat`"),
    "galaxy": (["galaxy.csv"], "Buta (1987), from R's `ElemStatLearn`"),
    "lyme": (["lyme_2005_2007.csv"], f"{_CDC}, at the US Census Bureau's county points"),
    "lyme_profiles": (["lyme_state_by_year.csv"], _CDC),
    "smokers": (["smokers.csv", "smoker_brands.csv"], "Hand and Taylor (1987), from Quail"),
}
"""For each demo that takes files: their names in the data folder, and whose data is pictured."""

INTRODUCTION = """\
# Gallery

Each picture is a script in `demos/`. `dotstack demo NAME` opens it, and `-o FILE` saves it.
[Samples](data.md) gives the source of each sample table and of the outlines. Demos that take a
file credit their data here, and the repository does not hold it.

`make gallery` writes this page and its pictures, and `ONLY="cars titanic"` redraws just those. With
`DATA=folder` it also redraws the demos whose files are in that folder, under the names shown.
"""


def page() -> str:
    links = (f"[{title}](#{title.lower().replace(' ', '-')})" for title in SECTIONS)
    parts = [INTRODUCTION, " | ".join(links) + "\n"]
    for title, names in SECTIONS.items():
        parts += [f"## {title}\n", *map(_entry, names)]
    return "\n".join(parts)


def _entry(name: str) -> str:
    source = _script(name).read_text(encoding="utf-8")
    summary = (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]
    files, credit = FILES.get(name, ([], ""))
    if samples := re.findall(r'dotstack\.sample\("(\w+)"\)', source):
        credit = "GeoNames (CC BY 4.0)" if samples[0] == "cities" else f"the `{samples[0]}` sample"
    command = " ".join(["dotstack demo", name, *files])
    return (
        f"### {name}\n\n{summary}{f' Data: {credit}.' if credit else ''}\n\n"
        f"![The {name} demo](pictures/{_picture(name).name})\n\n"
        f"<details><summary><code>{command}</code></summary>\n\n"
        f"```python\n{source}```\n\n</details>\n"
    )


def _script(name: str) -> Path:
    return ROOT / "demos" / f"{name}.py"


def _picture(name: str) -> Path:
    return PICTURES / f"{name}.{'png' if name == COVER else 'webp'}"


def draw(name: str, files: list[Path]) -> None:
    built = runpy.run_path(str(_script(name)))["build"](*map(str, files))
    image = Image.fromarray(built.render()).convert("RGB")
    if name == COVER:
        image.quantize(256, dither=Image.Dither.NONE).save(_picture(name), optimize=True)
        return
    tried = []
    for packed in _packings(image):
        tried.append(packed)
        if len(packed) <= MOST_BYTES:
            break
    _picture(name).write_bytes(min(tried, key=len))


def _packings(image: Image.Image) -> Iterator[bytes]:
    """From the truest down. Flat colours come through a palette better than a low quality."""
    for quality in (90, 80, 70, 60, 50, 40, 30):
        image.save(packed := io.BytesIO(), "webp", quality=quality, method=6)
        yield packed.getvalue()
    few = image.quantize(256, dither=Image.Dither.NONE)
    few.save(packed := io.BytesIO(), "webp", lossless=True, quality=100)
    yield packed.getvalue()


def main() -> None:
    names = [name for section in SECTIONS.values() for name in section]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", metavar="DEMO", help="redraw just these")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="for demos that take files")
    arguments = parser.parse_args()
    if unknown := sorted(set(arguments.only) - set(names)):
        parser.error(f"the gallery has no {', '.join(unknown)}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    for name in arguments.only or names:
        wanted = FILES.get(name, ([], ""))[0]
        files = [arguments.data / file for file in wanted] if arguments.data else []
        if sum(file.is_file() for file in files) < len(wanted):
            print(f"{name:22} kept, for want of {' and '.join(wanted)}", flush=True)
            continue
        draw(name, files)
        print(f"{name:22} {_picture(name).stat().st_size / 1000:3.0f} KB", flush=True)
    (ROOT / "docs" / "gallery.md").write_text(page(), encoding="utf-8")


if __name__ == "__main__":
    main()
