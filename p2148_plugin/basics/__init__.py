"""What every subject uses: errors, translation, progress, units, typed numbers and times, arrays, grids, the sphere."""
