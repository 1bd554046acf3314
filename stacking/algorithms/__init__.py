"""The papers' methods for dots and lines: arrays in, and arrays out."""
