"""The names of the cases, which the tables and the claims share, and the tables' units."""

Key = tuple[str, int]  # a case, and an experiment

STATED, RECONSTRUCTED, PUBLISHED = "stated inputs", "calibrated reconstruction", "published"
NO_THRESHOLD, MONTHLY_THRESHOLD = "no 100 MWh threshold", "a monthly threshold"
NO_STORES, TRIMMED = "no stores", "published, trimmed"

PARTS = ["plants", "starts", "lines", "storage", "storage_om"]  # of the cost, before the penalty
UNITS = {
    "*energy": "MWh",
    "*power|all lines": "MW",
    "wind unused|*share*": "%",
    "load unserved": "GWh a year",
    "cost *|*_m|investment": "M$ a year",
    "plant stops|stops|lines_built|networks": "count",
    "|".join(PARTS): "$ a year",
}
