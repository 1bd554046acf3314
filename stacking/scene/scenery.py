"""Ground that is made for one sight of a map, and lies over the map's own."""

from dataclasses import dataclass, replace

from stacking.scene.marks import Image, Paths, Polygons, Scene
from stacking.scene.place_names import PlaceName

GroundMarks = tuple[Polygons | Paths | Image, ...]


@dataclass(frozen=True, eq=False)
class Scenery:
    """Its `names` and its `credit` take the place of the map's own."""

    marks: GroundMarks
    names: tuple[PlaceName, ...]
    credit: str


def with_scenery(scene: Scene, own: GroundMarks, scenery: Scenery) -> Scene:
    """`own` is the map's ground. What else is on the floor, such as a rug, stays on top."""

    def over_own(ground: GroundMarks) -> GroundMarks:
        rest = [mark for mark in ground if mark not in own]
        return (*own, *scenery.marks, *rest)

    panel = replace(scene.panel, ground=over_own(scene.panel.ground), names=scenery.names)
    grid = scene.grid and replace(
        scene.grid, cells=tuple(replace(c, ground=over_own(c.ground)) for c in scene.grid.cells)
    )
    return replace(scene, panel=panel, grid=grid, credit=scenery.credit)
