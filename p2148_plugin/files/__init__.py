"""File formats that know nothing of wind, and writing that never loses what was there."""
