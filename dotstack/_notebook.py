"""What a notebook's cell shows for a plot or figure: a stored picture, and a live one over it."""

import base64
import html
import io
import sys
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from renderer.errors import GraphicsError

if TYPE_CHECKING:
    from dotstack._picture import Picture

# With no kernel behind it, JupyterLab puts an error where the widget was.
_HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea-child:not(:has(.dotstack-live))"
    ":has(+ * .dotstack-still) {display: none}</style>"
)


def in_kernel() -> bool:
    return hasattr(_shell(), "kernel")


def bundle(picture: "Picture") -> dict[str, str]:
    """The picture by MIME type. The widget is displayed first, as an output of its own: front ends
    prefer a widget to a picture in the same output, even when its kernel is long gone."""
    plain = {"text/plain": repr(picture)}
    if _shell() and not in_kernel():
        return plain
    try:
        pixels = picture.render()
    except GraphicsError as error:
        return {"text/plain": f"{picture!r}\nIt cannot be drawn. {error}"}
    from PIL import Image

    file = io.BytesIO()
    Image.fromarray(pixels[..., :3]).save(file, "PNG")
    png = base64.b64encode(file.getvalue()).decode()
    still = plain | {"image/png": png}
    if not in_kernel():
        return still
    if not find_spec("jupyter_rfb"):
        _suggest_extra()
        return still
    from dotstack._rehearsal import rehearse
    from renderer.ui.notebook import cells

    rehearse(picture._page)
    widget = cells.show(_shell(), picture._page, lambda: picture._pixels)
    image = f'<img alt="{html.escape(repr(picture))}" src="data:image/png;base64,{png}">'
    return still | {
        "text/html": f'<div class="dotstack-still {widget.still}">{image}</div>{_HIDE_DEAD_WIDGET}'
    }


def _shell() -> Any:
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


@cache
def _suggest_extra() -> None:
    print("This is a still picture. To turn and brush it, install dotstack's `notebook` extra.")
