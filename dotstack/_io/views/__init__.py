"""Saved views. docs/saved-views.md defines the format, which every later release must open.

`saving` and `loading` handle plots and links, and `tables` the data that they refer to. Keywords
are written by `values`, selections by `masks`, and `checks` guards whatever is read.
"""

FORMAT = "dotstack view"
VERSION = 1
