"""Whole jobs, shared by the algorithms, the command line and the Python API."""
