"""What each parameter's tooltip adds to its label."""

from __future__ import annotations

from ..p2148_plugin.basics.i18n import tr, translatable

# By the parameters' names. A name followed by an algorithm's id or group holds for those alone.
_TIPS = {
    "ALL_LEVELS": translatable(
        "The Recommendation does not list the 30 % map. Using it changes results only for p between 20 and 50."
    ),
    "ANNUAL_MAXIMA": translatable("For a table with one row a year. Only Gumbel and GEV are then fitted."),
    "AUTHOR TITLE": translatable("For the head of the page, as you type it."),
    "BAND REFERENCE_BAND": translatable("Which band of that raster to read. Unset, it is the first."),
    "CELL": translatable("Near a coast, the nearest node may be on the other side of it."),
    "FIRST_YEAR LAST_YEAR": translatable("From 1940. Unset, they are the last 30 whole years."),
    "LATITUDE/fetchera5 LONGITUDE/fetchera5": translatable("In degrees, in place of a layer."),
    "NAME_FIELD/fetchera5": translatable("Each file is named after its site. Unset, a field such as 'name' is found."),
    "URL/fetchera5": translatable("Unset, it is Open-Meteo's. Your key is never sent to another."),
    "CELL_SIZE": translatable("Larger cells hold more records, and so give steadier statistics."),
    "CLIMATE": translatable("A folder that 'Wind climate on a grid' wrote."),
    "COAST_DISTANCE": translatable(
        "Land disturbs a satellite's winds. It needs the land layer, or a distance in the data."
    ),
    "COG": translatable("A layout with overviews, for reading over the web."),
    "COMPRESS": translatable("Lossless. Without it the file is larger, and quicker to write."),
    "CONFIDENCE": translatable("Of the intervals round the return values."),
    "CRS": translatable("Of the new map. The extent and the pixel size are in its units."),
    "DATE_ORDER": translatable("Needed only if no date shows it, as in 03/04/2020."),
    "DIRECTION_VARIABLE": translatable("For the wind rose, in degrees from north. Unset, it is found by name."),
    "DISTANCE_VARIABLE": translatable("Unset, names such as DIST2COAST are found."),
    "DURATION": translatable("For how long the wind must stay at or below the speed, as for a lift or a tow."),
    "ENCODING": translatable("Of a table that is not Unicode, such as cp1252, gbk or cp949."),
    "DROP_SUSPECT": translatable(
        "Without this, they are only named in a warning. Look at them first: a real storm must stay."
    ),
    "ESTIMATE_FIELD RASTER INPUT/comparemaps": translatable(
        "The values to be judged, in the same unit as the reference."
    ),
    "EXPONENTIAL": translatable("In place of the generalized Pareto tail. It often gives much higher return values."),
    "EXTENT": translatable(
        "The map's outer edge. To cross the antimeridian, type 170 to 190: this dialog would reorder 170 to −170."
    ),
    "FOLDER": translatable("All its files are read together."),
    "GEODESIC": translatable("For radio links and routes. Otherwise edges are straight in the layer's CRS, as drawn."),
    "GUST": translatable("From 1 to 600 s, such as 3. Unset, it is the mean wind. On land, set the terrain too."),
    "HEIGHT": translatable("The maps hold the wind at 10 m. For another height on land, set the roughness length too."),
    "HEIGHT/observations": translatable(
        "Speeds are converted from this height. Unset, it is the file's, or else 10 m."
    ),
    "HEIGHT_FIELD": translatable("It takes the place of the one height above."),
    "HOURS_BAND": translatable("It is the last band, and holds p as hours out of 8,766."),
    "INPUT SITES": translatable("A layer in any CRS."),
    "INPUT/buildmaps": translatable("Hourly wind at 10 m: at least a year of it, unless you select months."),
    "INPUT/gridclimate INPUT/stationlayer INPUT/stationstatistics": translatable(
        "As it was published, zipped or not. The log names the format that was recognised."
    ),
    "INPUT/importmaps": translatable("The zip that comes with the Recommendation, as you downloaded it."),
    "LAND": translatable("Records near it or on it are dropped."),
    "LATITUDE LONGITUDE": translatable(
        "In degrees. It chooses the nearest station or node, or places a station whose file does not."
    ),
    "LOAD": translatable("The folder holds more rasters than these three."),
    "LOCATE": translatable("With p = 1, it adds the fields W_1_lat and W_1_lon, on WGS 84."),
    "LONGITUDES": translatable("Whether a global map is centred on Greenwich or on the Pacific."),
    "MAPS": translatable("A folder of wind maps that you imported or built."),
    "MAX_DISTANCE": translatable("A point farther than this from any cell with data gets no value."),
    "MEMORY": translatable("The grid is cut into tiles that fit in this much."),
    "MISSING_VALUE": translatable("Negative speeds, and those of 99 m/s or more, are always dropped."),
    "MONTHS": translatable("For a seasonal set. Empty means the whole year."),
    "NAME": translatable("For lists of map sets, beside what it was made from."),
    "NAME_FIELD": translatable("Without it, the sites are numbered."),
    "OUTPUT": translatable("Where to write the result. An old file is replaced only once the new one is whole."),
    "PAGE": translatable("It is upright or on its side, whichever shows the map larger."),
    "PERCENTILE": translatable("Storms are the records above this percentile."),
    "POINTS TABLE": translatable("It needs fields with the time and the speed."),
    "PREFIX": translatable("With W_, p = 0.01 gives the field W_0p01."),
    "PROBABILITIES PROBABILITY PROBABILITY_FIELD": translatable(
        "The percentage of the year, from 0.01 to 99. For an availability of 99.9 %, give 0.1."
    ),
    "QUALITY_VALUES QUALITY_VARIABLE": translatable(
        "Keep only the records whose flag has a listed value, in place of the usual screening."
    ),
    "REFERENCE REFERENCE_FIELD": translatable("The values that you trust, such as those of buoys."),
    "REJECT_FLAGS": translatable("A list such as rain_detected, surface:lake."),
    "REPLACE_FIELDS": translatable("For a layer that an earlier run wrote. Otherwise a second W_1 becomes W_1_2."),
    "REPORT": translatable("One HTML file. Print it from a browser to get a PDF."),
    "REPORT_UNIT": translatable("The other outputs stay in m/s."),
    "RESOLUTION": translatable(
        "Unset, it is the map set's own step. Finer pixels are smoother, but hold no more detail."
    ),
    "RESULT_HEIGHT": translatable("Such as a hub's. If the file has that very height, it is used unconverted."),
    "RETURN_PERIODS": translatable("A 50-year wind is exceeded once in 50 years, on average."),
    "ROUGHNESS": translatable(
        "Sea 0.0002, open land 0.03, farmland 0.1, suburb 1, city 2. It matters for gusts, and at heights other than "
        "10 m. The sea's makes a gust on land far too low."
    ),
    "SEED": translatable("The same seed gives the same intervals."),
    "SPACING": translatable("Between the points made along lines and round polygons."),
    "SPEED": translatable("In the unit and at the height chosen below."),
    "SPEED/observations": translatable(
        "At the height of the results, such as the speed at which an antenna must be stowed."
    ),
    "SPEED_FIELD": translatable("If you choose one, it takes the place of the one speed above."),
    "SPEED_VARIABLE GUST_VARIABLE TIME_VARIABLE STATION_VARIABLE": translatable(
        "Unset, it is found by itself, and the log says which was used."
    ),
    "STATION": translatable("Its name or number. Run without it to have them listed."),
    "STORM_GAP": translatable("High winds at most this far apart count as one storm."),
    "THRESHOLD_SPEED": translatable("At the height of the results, in place of the percentile."),
    "TOLERANCE": translatable("Cells that differ by no more than this count as agreeing."),
    "UNIT": translatable("Of the speeds that you give, and of those that you get."),
    "UNIT/observations": translatable("Unset, it is the file's. If that states none, m/s is assumed, with a warning."),
    "URL": translatable("Change it only if ITU has moved the archive."),
    "USE_FLAGS": translatable("Such as those for rain, ice or a failed check. The log counts what each flag dropped."),
    "YEARS": translatable("'Covered' leaves out the gaps. 'Spanned' runs from the first record to the last."),
    "YEARS/buildmaps": translatable("Empty means all that the files hold."),
}
_BY_NAME = {name: tip for names, tip in _TIPS.items() for name in names.split()}


def tooltip(name: str, algorithm: str, group: str) -> str:
    return tr(_BY_NAME.get(f"{name}/{algorithm}") or _BY_NAME.get(f"{name}/{group}") or _BY_NAME[name])
