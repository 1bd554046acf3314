"""The parts that several plot kinds are built from."""
