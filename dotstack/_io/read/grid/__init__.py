"""Where the table is among the rows of a text or a sheet. `layout` is the way in."""
