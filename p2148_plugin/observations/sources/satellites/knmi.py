"""Scatterometer winds from KNMI's processors and their kin: ASCAT, OSCAT, HY-2 and CFOSAT.

Light or strong wind (bits 11 and 12), some land (15) and no monitoring (19) do not condemn a cell.
"""

from ..product import Product, Rule

PRODUCT = Product(
    "KNMI-style scatterometer",
    "OSI SAF, ASCAT Wind Product User Manual",
    wind=".*",
    rules=(
        Rule(
            "wvc_quality(_flag)?",
            drop="rain_detected|inversion|over_ice|quality_control.*(fail|reject)|monitoring_event",
            drop_bits={
                9: "rain_detected",
                13: "wind_inversion_not_successful",
                14: "some_portion_of_wvc_is_over_ice",
                16: "variational_quality_control_fails",
                17: "knmi_quality_control_fails",
                18: "product_monitoring_event_flag",
            },
        ),
    ),
)
