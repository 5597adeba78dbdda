"""Scattered observations to a gridded climate, its folder, and its values along a coast."""
