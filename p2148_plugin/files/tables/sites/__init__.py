"""The command's sites and zones: `site_file` reads them, `placing` finds their places, `writing` writes."""
