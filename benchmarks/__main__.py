"""`python -m benchmarks [NAME...]` prints the table of docs/performance.md."""

import os
import platform
import sys

from benchmarks import cliffs, cluster, footprint, lines, methods, reading, towers, trellis
from benchmarks.timing import HEADER
from renderer.gl.context import offscreen_context

GROUPS = {
    group.__name__: group
    for group in (
        towers.frames,
        towers.first_frames,
        towers.untidy,
        towers.gestures,
        lines.walls,
        towers.hundred_million,
        cliffs.cliffs,
        footprint.memory,
        footprint.start_up,
        cluster.dask,
        methods.by_cells,
        methods.tiny_dots,
        methods.markers,
        methods.exact,
        lines.parallel,
        reading.csv_files,
        trellis.panels,
        cluster.billion,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"There is no benchmark {unknown.pop()}. Choose from: {', '.join(GROUPS)}.")
    driver = offscreen_context().driver()
    print(f"{driver.renderer}; {os.cpu_count()} {platform.machine()} cores\n\n{HEADER}")
    for name in sys.argv[1:] or [name for name in GROUPS if name != "billion"]:
        for result in GROUPS[name]():
            print(result, flush=True)
