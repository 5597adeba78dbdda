"""What both transports must do with the loopback server's paths."""

# Path, and how many requests it takes.
SUCCEEDS = [("maps.zip", 1), ("moved", 2), ("flaky", 2), ("busy", 2), ("R-I!!ZIP-E.zip", 2)]
# Path, the cause that is named, and how many requests it takes.
FAILS = [("absent", "HTTP 404", 1), ("page", "web page", 1), ("short", "cut short|closed", 3), ("huge", "1 GB", 1)]
