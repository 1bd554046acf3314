import numpy as np
from consoles import Consoles

from stacking.scene import theme

SCRIPT = """
towns = {"lon": [-87.63, -89.65, -83.0], "lat": [41.88, 39.8, 39.96], "n": [5, 2, 4]}
plot = dotstack.geo(towns, weight="n", size=0.04, pixels=(580, 660))
from renderer.ui.console.regions import RegionList
"""


def outlined(window):
    return (np.abs(window.screenshot()[:660, :580] - np.array(theme.ACCENT)).max(axis=2) < 9).sum()


def test_towers_and_the_regions_table_light_each_other(display):
    with Consoles(display) as desktop:
        window = desktop.show(SCRIPT)
        ohio, frames = window.place("Ohio"), window.ask("viewer.frames")
        assert not outlined(window)
        window.move(*window.ask("plot.locate(2)"))
        assert window.until("viewer.tooltip")[-1] == ["in county", "Franklin, Ohio"]
        assert window.ask("plot.regions['name'][viewer.dock.kept(RegionList).followed]") == "Ohio"
        assert outlined(window) > 80
        window.move(*ohio)
        assert outlined(window) > 200 and window.ask("viewer.frames") == frames
        window.click("Ohio")
        assert window.ask("plot.selection.mask") == [False, False, True]
        window.click("County")
        window.click("Cook, Illinois", holding="shift")
        assert window.ask("plot.selection.mask") == [True, False, True]
