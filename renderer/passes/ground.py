"""What lies on the floor: polygons, paths and images, in the order given."""

import numpy as np

from renderer.gl.objects import ImageTexture, Mesh, TableTexture
from renderer.gl.target import unblended
from renderer.layout.viewport import Origin, Viewport
from renderer.passes.resources import ResourceCache, Tile
from stacking.scene import theme
from stacking.scene.marks import Image, Paths, Polygons, corners_of


def draw_ground(
    resources: ResourceCache, viewport: Viewport, tile: Tile, transparent: bool
) -> None:
    view = tile.view(viewport)
    for mark in viewport.panel.ground:
        if isinstance(mark, Image):
            resources.program("image.vert", "image.frag").use(
                view=view, image=resources.upload(_texture, mark)
            )
            resources.upload(_rectangle, mark, viewport.origin).draw()
            continue
        color = np.divide(theme.shown(mark.color, viewport.panel.dark), 255)
        if isinstance(mark, Paths):
            draw_paths(resources, viewport, tile, mark)
        elif len(mark.triangles) and not (transparent and mark.backdrop):
            resources.program("polygons.vert", "polygons.frag").use(view=view, color=color)
            with unblended():
                resources.upload(_triangles, mark, viewport.origin).draw()


def draw_paths(resources: ResourceCache, viewport: Viewport, tile: Tile, paths: Paths) -> None:
    raised = paths.levels is not None
    defines = ["RAISED"] if raised else []
    if paths.discs:
        defines.append("DISCS")
    resources.program("paths.vert", "paths.frag", *defines).use(
        view=tile.view(viewport),
        color=np.divide(theme.shown(paths.color, viewport.panel.dark), 255),
        segments=resources.upload(_segments, paths, viewport.origin),
        levels=resources.upload(_levels, paths) if raised else None,
        lowest=float(viewport.center_height(0)),
        pitch=viewport.dots.pitch,
        items=len(paths.segments),
        half_width=paths.width * tile.scale / 2,
    )
    resources.quads.draw(len(paths.segments))


def _levels(paths: Paths) -> TableTexture:
    return TableTexture(np.tile(np.asarray(paths.levels, np.float32), 2))


def _segments(paths: Paths, origin: Origin) -> TableTexture:
    return TableTexture((paths.segments - origin).reshape(-1, 4).astype(np.float32))


def _texture(image: Image) -> ImageTexture:
    pixels = image.pixels.copy()
    pixels[..., :3] = pixels[..., :3] * pixels[..., 3:].astype(np.uint16) // 255
    return ImageTexture(pixels)


def _rectangle(image: Image, origin: Origin) -> Mesh:
    corners = np.hstack([corners_of(image.box) - origin, corners_of((0, 1, 1, 0))])
    return Mesh([2, 2], corners[[0, 1, 2, 0, 2, 3]])


def _triangles(polygons: Polygons, origin: Origin) -> Mesh:
    return Mesh([2], polygons.triangles.reshape(-1, 2) - origin)
