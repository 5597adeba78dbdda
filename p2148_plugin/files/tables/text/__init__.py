"""Delimited text: `headers` finds the table among the lines, and `plain_rows` splits simple ones in bulk."""
