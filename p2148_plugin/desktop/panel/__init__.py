"""The dock: the page that gets a map set, and the readout of the places that the user picks."""
