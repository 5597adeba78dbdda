"""The mathematics: NumPy only, no files."""
