"""The error that missing or broken graphics raise."""


class GraphicsError(RuntimeError):
    """OpenGL 3.3 or a window is not to be had. The message says what was found, and what to do."""
