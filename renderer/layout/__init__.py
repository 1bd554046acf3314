"""A scene, a camera and a box become a `PageLayout`.

It has projections for the marks, and pixels for the rest. Layout calls no OpenGL, so every back end
shows the same framing and the same labels. Its pixels are logical ones, before any scale for dense
screens or print.
"""

from renderer.layout.page_layout import PageLayout, lay_out

__all__ = ["PageLayout", "lay_out"]
