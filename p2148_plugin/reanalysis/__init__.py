"""Building a map set from ERA5 and its like: `inputs` are surveyed, cut into `tiles`, and counted by `workers`."""
