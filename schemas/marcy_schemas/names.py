"""NYISO's names and point identifiers."""

ZONE_PTIDS = {
    "WEST": 61752,
    "GENESE": 61753,
    "CENTRL": 61754,
    "NORTH": 61755,
    "MHK VL": 61756,
    "CAPITL": 61757,
    "HUD VL": 61758,
    "MILLWD": 61759,
    "DUNWOD": 61760,
    "N.Y.C.": 61761,
    "LONGIL": 61762,
}
ZONES = tuple(ZONE_PTIDS)
"""The load zones, A to K."""

EXTERNAL_ZONE_PTIDS = {"H Q": 61844, "NPX": 61845, "O H": 61846, "PJM": 61847}

AREAS = ("NYCA", "EAST", "SENY", "NYC", "LONGIL")
"""The reserve areas, in the order in which their requirements are posted."""

PRODUCTS = ("spin", "ten", "thirty")
"""The reserve products, the fastest first."""

REFERENCE_NAME = "NYISO_LBMP_REFERENCE"
REFERENCE_PTID = 24008
