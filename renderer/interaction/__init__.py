"""What a gesture means: views, brushes and keys, wherever the gesture comes from."""
