"""A table's times.

`clock` reads them. `searching` finds the dates and `time_of_day` the hours beside them, each by trying them on the
first rows (`head`). `settling` heeds the user and the producer, and asks where the file leaves a doubt.
"""
