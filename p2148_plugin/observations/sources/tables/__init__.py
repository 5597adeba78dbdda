"""The general reader of tables of records.

`opening` finds the header and the producer. `layout` says what each column is, as a plain value, with the help of
`names`, `clocks`, `choosing` and `preamble`. `applying` then turns rows into observations.
"""
