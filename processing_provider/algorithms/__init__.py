"""One thin file for each algorithm: it reads its parameters, calls a job and writes the results."""
