"""Live plots in Jupyter.

`surface` turns a browser's events into frames, and needs no Jupyter. `widget` carries both over
jupyter_rfb, and `cells` ties each widget's life to the cell that shows it.
"""
