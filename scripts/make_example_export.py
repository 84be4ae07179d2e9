"""Write data/own/example_export.csv: shipped data, as an operator might send it."""

from pathlib import Path

from storagelab.inputs.shipped import shipped_series

PEAK_KW = 3000
TITLE = ["Lastgang Umspannwerk Süd (Beispiel)", "Daten: SimBench, ODbL 1.0", ""]
LOST_ROWS = range(1000, 1003)


def export() -> bytes:
    """Eight weeks of quarter-hour energies across a clock change, with three rows lost."""
    load = shipped_series("substations")["mv_semiurb"]
    if load.index.tz is None:
        load = load.tz_localize("Etc/GMT-1")
    kwh = (PEAK_KW / 4 * load / load.max()).tz_convert("Europe/Berlin")["2016-02-29":"2016-04-25"]
    rows = [
        f"{time:%d.%m.%Y;%H:%M};" + f"{value:.1f}".replace(".", ",")
        for number, (time, value) in enumerate(kwh.items())
        if number not in LOST_ROWS
    ]
    lines = [*TITLE, "Datum;Uhrzeit;Bezug [kWh]", *rows, "", "Alle Angaben ohne Gewähr"]
    return "".join(f"{line}\r\n" for line in lines).encode("cp1252")


if __name__ == "__main__":
    (Path(__file__).resolve().parents[1] / "data/own/example_export.csv").write_bytes(export())
