"""The cyclone wind at points, as a map, and as a notice beside a map set's winds. It needs no map set itself."""
