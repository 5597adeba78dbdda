"""The expression functions, such as p2148_wind."""
