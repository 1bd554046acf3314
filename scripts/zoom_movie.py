"""Writes docs/pictures/zoom.gif: the world's cities, restacked at each step into the Ruhr."""

from pathlib import Path

import numpy as np
from PIL import Image

import dotstack

PATH = Path(__file__).parents[1] / "docs" / "pictures" / "zoom.gif"
RUHR = (7.15, 51.48)
ZOOMS = (1, 2.2, 5, 12, 30, 75, 190, 480)


def main() -> None:
    plot = dotstack.geo(dotstack.sample("cities"), pixels=(720, 405))
    chart = plot._model.chart
    middle = np.reshape(chart.panel.floor, (2, 2)).mean(axis=0)
    to_ruhr = chart.geography.floor_of(*np.array([RUHR]).T)[0] - middle
    frames = []
    for zoom in ZOOMS:
        plot.camera.zoom, plot.camera.pan = zoom, to_ruhr * (1 - 1 / zoom**2)
        picture = Image.fromarray(plot.restack().render()).convert("RGB")
        frames.append(picture.quantize(96, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE))
    waits = [1200, *[650] * (len(frames) - 2), 2200]
    frames[0].save(PATH, save_all=True, append_images=frames[1:], duration=waits, loop=0)


if __name__ == "__main__":
    main()
