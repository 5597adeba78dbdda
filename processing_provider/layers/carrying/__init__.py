"""Carrying an input's attributes and geometries into an output's format, or saying what that changes."""
