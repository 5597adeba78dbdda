"""Pages to hand over: the site report, and the view of a map sheet."""
