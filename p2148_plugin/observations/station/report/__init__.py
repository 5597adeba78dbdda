"""A station's report, as one HTML page. Start with `page`."""
