"""Text files: their encoding, and their lines cut into cells."""
