"""The panel's More menu, and the jobs that it starts."""
