"""Weights, percentiles and extremes: NumPy only, no files."""
