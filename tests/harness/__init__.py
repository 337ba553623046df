"""What the Python tests share. docs/testing.md shows how to use it."""
