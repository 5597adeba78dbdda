"""The general reader of tables of records.

`opening` finds the header and the producer. `names`, `clocks` and `preamble` say what the columns and the lines above
them mean, and `layout` turns rows into observations.
"""
