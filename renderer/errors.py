"""The error that missing or broken graphics raise."""


class GraphicsError(RuntimeError):
    """OpenGL 3.3 or a window is not to be had. The message says what was found, and what to do.

    SVG and PDF files need neither, so they can still be saved.

    Examples
    --------
    >>> plot = dotstack.dots({"x": [1, 2, 2, 3]}, "x")
    >>> try:
    ...     picture = plot.render()
    ... except dotstack.GraphicsError:
    ...     picture = None
    """
