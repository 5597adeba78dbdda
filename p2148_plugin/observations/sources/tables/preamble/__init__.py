"""What the lines above and below a table say.

`sections` parts what is said of single columns from the rest. In that rest, `facts` finds the station and its
position, and `mentions` a height or a model that no key places.
"""
