"""Columns of text to numbers, dates or text. `columns` is the way in."""
