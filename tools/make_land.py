"""Write resources/land.npz, the locator maps' land, from the world map that QGIS ships (Natural Earth, public domain).

Countries are merged and simplified. Vertices are stored as steps, in hundredths of a degree.
"""

import numpy as np
from osgeo import ogr

from p2148.p2148_plugin.basics.resources import RESOURCES

countries = ogr.Open("/usr/share/qgis/resources/data/world_map.gpkg")
parts = ogr.Geometry(ogr.wkbMultiPolygon)
for feature in countries.GetLayerByName("countries"):
    for polygon in ogr.ForceToMultiPolygon(feature.GetGeometryRef().Buffer(0)):
        parts.AddGeometry(polygon)
land = parts.UnionCascaded().SimplifyPreserveTopology(0.04)
rings = [np.array(ring.GetPoints())[:, :2] for polygon in land for ring in polygon if ring.GetArea() > 0.003]
steps = np.diff(np.rint(np.vstack(rings) * 100).astype(np.int32), axis=0, prepend=0).astype(np.int32)
np.savez_compressed(RESOURCES / "land.npz", steps=steps, sizes=[len(ring) for ring in rings])
