"""A file for each service that publishes station records."""
