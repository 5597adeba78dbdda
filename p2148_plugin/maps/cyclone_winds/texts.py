"""What every user of the cyclone wind must be told. The dialogs show it too, so this loads no NumPy."""

from ...basics.i18n import translatable

NO_VALUE = translatable(
    "No value means that cyclones give under 15 m/s there (as an hourly mean at 10 m), not that the place is calm."
)
LIMITS = translatable(
    "This is a screening value, good to about 25 %, and no building code's design wind. It counts tropical cyclones "
    "only, and other storms may be stronger. It is the wind over the sea: on land it includes the storm's weakening, "
    "but no roughness or hills."
)
