"""What reading and writing DXF must agree on."""

from strutwork.model.units import Unit

APP_ID = "STRUTWORK"
"""Owner of our extended data. A layer that has some holds annotation, never members."""

UNITS_BY_CODE = {
    1: Unit("in", 0.0254),
    2: Unit("ft", 0.3048),
    3: Unit("mi", 1609.344),
    4: Unit("mm", 1e-3),
    5: Unit("cm", 1e-2),
    6: Unit("m", 1.0),
    7: Unit("km", 1e3),
    9: Unit("thou", 2.54e-5),
    10: Unit("yd", 0.9144),
    13: Unit("µm", 1e-6),
    14: Unit("dm", 0.1),
    21: Unit("survey_foot", 1200 / 3937),
}
"""The values of $INSUNITS that a structure could be drawn in."""
