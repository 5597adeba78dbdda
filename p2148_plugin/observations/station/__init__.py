"""One station's series to its statistics, their table and their report."""
