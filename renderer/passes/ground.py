"""What lies on the floor: polygons, paths and images, in the order given."""

import numpy as np

from renderer.gl.objects import Mesh, Picture, Table
from renderer.gl.target import unblended
from renderer.layout.stage import Stage
from renderer.passes.kit import Kit, Tile
from stacking.geometry import theme
from stacking.geometry.scene import Image, Paths, Polygons, corners_of


def draw_ground(kit: Kit, stage: Stage, tile: Tile, transparent: bool) -> None:
    view = tile.view(stage)
    for mark in stage.panel.ground:
        if isinstance(mark, Image):
            kit.program("image.vert", "image.frag").use(view=view, image=kit.upload(_picture, mark))
            kit.upload(_rectangle, mark).draw()
            continue
        color = np.divide(theme.shown(mark.color, stage.panel.dark), 255)
        if isinstance(mark, Paths):
            draw_paths(kit, stage, tile, mark)
        elif len(mark.triangles) and not (transparent and mark.backdrop):
            kit.program("polygons.vert", "polygons.frag").use(view=view, color=color)
            with unblended():
                kit.upload(_triangles, mark).draw()


def draw_paths(kit: Kit, stage: Stage, tile: Tile, paths: Paths) -> None:
    raised = paths.levels is not None
    kit.program("paths.vert", "paths.frag", *["RAISED"] * raised, *["DISCS"] * paths.discs).use(
        view=tile.view(stage),
        color=np.divide(theme.shown(paths.color, stage.panel.dark), 255),
        segments=kit.upload(_segments, paths),
        levels=kit.upload(_levels, paths) if raised else None,
        lowest=float(stage.center_height(0)),
        pitch=stage.dots.pitch,
        items=len(paths.segments),
        half_width=paths.width * tile.scale / 2,
    )
    kit.quads.draw(len(paths.segments))


def _levels(paths: Paths) -> Table:
    return Table(np.tile(np.asarray(paths.levels, np.float32), 2))


def _segments(paths: Paths) -> Table:
    return Table(paths.segments.reshape(-1, 4).astype(np.float32))


def _picture(image: Image) -> Picture:
    pixels = image.pixels.copy()
    pixels[..., :3] = pixels[..., :3] * pixels[..., 3:].astype(np.uint16) // 255
    return Picture(pixels)


def _rectangle(image: Image) -> Mesh:
    corners = np.hstack([corners_of(image.box), corners_of((0, 1, 1, 0))])
    return Mesh([2, 2], corners[[0, 1, 2, 0, 2, 3]])


def _triangles(polygons: Polygons) -> Mesh:
    return Mesh([2], polygons.triangles.reshape(-1, 2))
