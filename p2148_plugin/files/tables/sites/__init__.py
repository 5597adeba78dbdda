"""The command's sites and zones: `reading` and `writing` their files, and `placing` the rows of a table."""
