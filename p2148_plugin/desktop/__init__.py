"""The QGIS desktop: menu, map tool, panel and expression functions."""
