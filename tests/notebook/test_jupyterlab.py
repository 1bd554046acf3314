"""A real JupyterLab on the loopback address, in headless Chromium."""

import base64
import io
import json
import os
import secrets
import shutil
import subprocess
import sys
import time

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect, sync_playwright

# Synthetic: three clumps along x, of 30, 20 and 10 rows.
CELLS = [
    """import dotstack, pandas as pd
table = pd.DataFrame({"x": [1.0] * 30 + [5.0] * 20 + [9.0] * 10, "y": range(60)})""",
    "a = dotstack.dots(table, 'x')\na",
    """b = dotstack.dots(table, 'x', 'y', color='#0072b2', pixels=(500, 360))
dotstack.link(a, b)
b.show()""",
    "print('rows', list(a.selection.rows.index), len(b.selection), a.pick(*a.locate(3)).row)",
    "b.camera.azimuth += 60",
    """from renderer.ui.notebook.widget import widgets
print('widgets', len(widgets), 'watchers', len(b._view.watchers))""",
    """days = table.assign(day=pd.Timestamp('2024-01-01') + pd.to_timedelta(table.x, 'D'))
c = dotstack.dots(days, 'y', play='day', pixels=(500, 360))
c""",
    "print('drawn', c.stacks['count'].sum())",
]
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    # Emulation alone changes devicePixelRatio, but not the device pixels that an element reports.
    "--force-device-scale-factor=1.5",
]
PATIENCE = 90


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return result


@pytest.fixture(scope="module")
def chromium():
    if path := shutil.which("chromium") or shutil.which("chromium-browser"):
        return path
    (pytest.fail if os.environ.get("CI") else pytest.skip)("the notebook test needs Chromium")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("lab")


@pytest.fixture
def notebook(folder):
    """A new file, and so a new kernel."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in CELLS])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path := folder / f"plots-{secrets.token_hex(4)}.ipynb")
    return path


@pytest.fixture(scope="module")
def lab(gl, chromium, folder):
    """The address of a notebook, with a field for its name, on a server with no display."""
    settings = folder / "config/lab/user-settings/@jupyterlab/apputils-extension"
    settings.mkdir(parents=True)
    (settings / "notification.jupyterlab-settings").write_text(
        json.dumps({"fetchNews": "false", "checkForUpdates": False})
    )
    manager = settings.with_name("extensionmanager-extension")
    manager.mkdir()
    (manager / "plugin.jupyterlab-settings").write_text(json.dumps({"enabled": False}))
    token = secrets.token_hex()
    environment = {k: v for k, v in os.environ.items() if "DISPLAY" not in k} | {
        "JUPYTER_CONFIG_DIR": str(folder / "config"),
        "JUPYTER_DATA_DIR": str(folder / "data"),
        "JUPYTER_RUNTIME_DIR": str(folder / "run"),
        "IPYTHONDIR": str(folder / "ipython"),
        "JUPYTER_TOKEN": token,
    }
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
        "--ServerApp.jpserver_extensions=jupyter_lsp=False",
    ]
    with (
        (folder / "server.log").open("w") as log,
        subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *options],
            cwd=folder,
            env=environment,
            stderr=log,
        ) as server,
    ):
        try:
            record = folder / f"run/jpserver-{server.pid}.json"
            until(lambda: server.poll() is not None or (record.exists() and record.read_text()))
            assert server.poll() is None, (folder / "server.log").read_text()
            port = json.loads(record.read_text())["port"]
            yield f"http://127.0.0.1:{port}/doc/tree/{{}}?token={token}"
        finally:
            server.terminate()


@pytest.fixture
def page(lab, chromium, notebook):
    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=FLAGS, chromium_sandbox=not root
        )
        page = browser.new_page(viewport={"width": 1000, "height": 1300}, device_scale_factor=1.5)
        page.set_default_timeout(PATIENCE * 1000)
        expect.set_options(timeout=PATIENCE * 1000)
        page.goto(lab.format(notebook.name))
        page.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus == 'idle'"
        )
        yield page
        browser.close()


def command(page, name):
    page.evaluate("name => jupyterapp.commands.execute(name).then(() => {})", name)


def run(page, number):
    page.evaluate("n => { jupyterapp.shell.currentWidget.content.activeCellIndex = n }", number)
    command(page, "notebook:run-cell")
    return page.locator(".jp-CodeCell").nth(number).locator(".jp-OutputArea")


def drawn(output):
    """A cell's live image, once it has a frame."""
    image = output.locator(".dotstack-live img")
    until(lambda: image.evaluate("image => image.naturalWidth") > 1)
    return image


def ink(image):
    """Where a live image has the full blue of dots that are not faded."""
    address = image.evaluate(
        """async image => {
            await image.decode().catch(() => {})
            const canvas = document.createElement('canvas')
            canvas.getContext('2d').drawImage(image, 0, 0, canvas.width, canvas.height)
            return canvas.toDataURL()
        }"""
    )
    pixels = np.asarray(decoded(address.split(",")[1])).astype(int)
    return pixels[..., 2] - pixels[..., 0] > 90


def decoded(text):
    return Image.open(io.BytesIO(base64.b64decode(text)))


def test_a_brush_reaches_python_and_a_linked_cell_and_the_picture_is_saved(page, notebook):
    run(page, 0)
    first = run(page, 1)
    a, b = drawn(first), drawn(run(page, 2))
    expect(page.locator(".dotstack-still:visible")).to_have_count(0)
    box = a.bounding_box()
    assert 500 < box["width"] < 1000
    until(lambda: abs(a.evaluate("image => image.naturalWidth") - 1.5 * box["width"]) < 2)
    assert b.bounding_box()["width"] == 500
    all_rows = ink(b).sum()

    first.get_by_role("button", name="Rectangle").click()
    box = a.bounding_box()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 5)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 3, box["y"] + box["height"] - 5, steps=3)
    page.mouse.up()
    expect(run(page, 3)).to_contain_text(f"rows {list(range(50, 60))} 10 3")
    until(lambda: 0 < ink(b).sum() < all_rows / 2)

    before = ink(b)
    run(page, 4)
    until(lambda: (ink(b) & before).sum() < before.sum() / 2)

    drawn(run(page, 2))
    expect(run(page, 5)).to_contain_text("widgets 2 watchers 1")

    command(page, "docmanager:save")
    cells = nbformat.read(notebook, 4).cells
    for cell, size in ((cells[1], (1280, 720)), (cells[2], (500, 360))):
        assert decoded(cell.outputs[-1].data["image/png"]).size == size

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.evaluate("jupyterapp.shell.currentWidget.dispose()")
    page.evaluate(
        "path => void jupyterapp.commands.execute('docmanager:open', {path})", notebook.name
    )
    expect(page.locator(".dotstack-still img:visible")).to_have_count(2)
    outputs = page.locator(".jp-CodeCell").nth(1).locator(".jp-OutputArea-child")
    expect(outputs).to_have_count(2)
    expect(outputs.first).to_be_hidden()


def test_the_slider_plays_to_the_last_step_and_its_window_is_dragged_wider(page):
    run(page, 0)
    image = drawn(run(page, 6))
    until(lambda: ink(image)[:120, :100].any())
    box = image.bounding_box()
    foot = box["y"] + box["height"] - 35
    page.mouse.click(box["x"] + 34, foot)
    until(lambda: not ink(image)[:120, :200].any() and ink(image)[:120, 200:].any())
    until(lambda: "drawn 10" in until(run(page, 7).inner_text))  # It may be at the second step.

    box = image.bounding_box()
    foot = box["y"] + box["height"] - 35
    page.mouse.move(box["x"] + 334, foot)  # The grip at the start of the last of three steps.
    page.mouse.down()
    page.mouse.move(box["x"] + 200, foot, steps=3)
    page.mouse.up()
    until(lambda: ink(image)[:120, :200].any())
    expect(run(page, 7)).to_contain_text("drawn 30")
