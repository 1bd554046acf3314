"""Tables: their columns, the types of those, their geometry, and where they came from."""
