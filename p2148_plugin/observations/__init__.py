"""Wind climate from the user's own data, after Young, Kirezci and Ribal (2020).

`sources` reads it and `statistics` is the mathematics. `station`, `climate` and `compare` are the jobs.
"""
