"""What we ask of PostgreSQL and of a GeoPackage directly, where QGIS's own writers would not do."""
