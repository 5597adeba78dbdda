"""The pages of a sheet in QGIS's layout engine. Start with `page`."""
