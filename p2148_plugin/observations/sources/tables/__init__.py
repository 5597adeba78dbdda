"""The general reader of tables of records.

`opening` finds the header and the producer. `clues` gathers what the file says of each column, with the help of
`names` and `preamble`. From those, `layout` says what each column is, as a plain value: `clocks` finds its time,
`choosing` its wind, `measures` the wind's unit and height, and `placing` the station. `applying` then turns the rows
into observations.
"""
