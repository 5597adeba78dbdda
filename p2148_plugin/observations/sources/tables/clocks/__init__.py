"""A table's times: `clock` reads them, `searching` finds their columns, and `settling` heeds the options."""
