"""Statistics behind the plots, on plain arrays."""
