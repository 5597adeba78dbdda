"""'Study a station': a small window that shows how a file will be read, and runs the algorithm on it."""
