"""The parts of a station's statistics, one job a file. `..station` puts them together."""
