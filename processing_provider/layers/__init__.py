"""QGIS layers in and out: positions, outlines, sinks, and finishing a layer that is loaded."""
