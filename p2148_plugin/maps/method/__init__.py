"""The Recommendation's mathematics: NumPy only, no files.

Start with `annex1.wind_at`, which is the whole method for one place. `field`, `bilinear` and `curve` are the same
method tuned for arrays, and are tested against it.
"""
