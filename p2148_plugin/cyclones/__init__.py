"""From best tracks to the winds of tropical cyclones, by steps 1 to 3 of docs/cyclones.md. NumPy and one resource.

Winds are hourly means in m/s at 10 m over the sea, and distances are in km. Start with `climate.py`.
"""
