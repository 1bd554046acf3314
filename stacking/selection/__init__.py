"""Which rows are selected or painted, how that travels along links, and what a brush covers."""
