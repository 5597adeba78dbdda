"""A map sheet. `making` draws it with `map` and `layout`, `keeping` leaves it in the project, and `notice` says so."""
