"""Rows to stacks to geometry. Nothing here knows of OpenGL or a window."""
