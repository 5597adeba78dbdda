"""The Recommendation's mathematics: NumPy only, no files."""
