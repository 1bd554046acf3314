"""Tables in memory. Rows are chosen by a mask."""
