"""Saved views. docs/saved-views.md defines the format, which every later release must open.

`saving` writes plots and links, and `dotstack._loading` makes them again. `tables` handles the data
that they refer to, `values` keywords, and `masks` selections. `checks` guards whatever is read.
"""

FORMAT = "dotstack view"
VERSION = 4
