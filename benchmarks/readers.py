"""How the readers' time and memory grow with a file, and how fast they refuse one past a limit."""

import json
import tracemalloc
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
import pandas as pd

from benchmarks.measure import Result
from storagelab import InputError, read_feeder, read_series
from storagelab.inputs.tables import cells

QUARTER_HOURS = 35_040  # in a year
MINUTES = 5_259_600  # in ten years
TENFOLD = 13  # ten, and room for sorting and for noise


def series_file(folder: Path, rows: int, step: str = "15min", suffix: str = "csv") -> Path:
    """An export in local time, with day-first dates and decimal commas."""
    time = pd.date_range("2015-01-01", periods=rows, freq=step, tz="Europe/Berlin", unit="s")
    stamps = np.datetime_as_string(time.tz_localize(None).to_numpy(), "m").tolist()
    values = np.random.default_rng(0).integers(10**6, size=rows).tolist()
    path = folder / f"series_{rows}.{suffix}"
    if suffix == "xlsx":
        pd.Series(values, time.tz_localize(None), name="load").div(100).to_excel(path)
        return path
    with path.open("w") as file:
        file.write("time;load\n")
        file.writelines(
            f"{t[8:10]}.{t[5:7]}.{t[:4]} {t[11:]};{v // 100},{v % 100:02}\n"
            for t, v in zip(stamps, values, strict=True)
        )
    return path


def _saved(folder: Path, name: str, text: str) -> Path:
    (folder / name).write_text(text)
    return folder / name


def _quarters(count: int) -> pd.DatetimeIndex:
    return pd.date_range("1990-01-01", periods=count, freq="15min", name="time")


def _noise(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).random(shape).round(2)


def long_table(folder: Path, rows: int) -> Path:
    """Ten zones at each time."""
    index = pd.MultiIndex.from_product(
        [_quarters(rows // 10), [*"ABCDEFGHIJ"]], names=["t", "zone"]
    )
    return _saved(folder, f"long_{rows}.csv", pd.Series(_noise(rows), index, name="x").to_csv())


def stacked_tables(folder: Path, rows: int) -> Path:
    """Two tables that take turns, a day of each."""
    days = _quarters(rows // 2).to_numpy()[: rows // 192 * 96].reshape(-1, 96)
    pages = (
        f"{title}\ntime,x\n" + "".join(f"{t},{len(title)}\n" for t in day.astype("M8[m]"))
        for day in days
        for title in ("Import", "Fed back")
    )
    return _saved(folder, f"stacked_{rows}.csv", "".join(pages))


def day_rows(folder: Path, values: int) -> Path:
    """A row of 96 quarter-hours for each day."""
    time = _quarters(values)
    table = pd.DataFrame(_noise(values // 96, 96), time[::96], time[:96].strftime("%H:%M"))
    return _saved(folder, f"days_{values}.csv", table.to_csv())


def meter_log(folder: Path, rows: int) -> Path:
    """A running total at uneven times."""
    time = _quarters(rows) + pd.to_timedelta((800 * _noise(rows)).round(), "s")
    total = pd.Series(_noise(rows).cumsum().round(2), time.rename("time"), name="x")
    return _saved(folder, f"meter_{rows}.csv", total.to_csv())


def feeder_tables(folder: Path, buses: int) -> Path:
    """A chain, the deepest of trees."""
    (path := folder / f"feeder_{buses}").mkdir()
    rows = "".join(f"{n},{0.1 * (n > 1)},0,20\n" for n in range(1, buses + 1))
    (path / "buses.csv").write_text("bus,p_kw,q_kvar,base_kv\n" + rows)
    rows = "".join(f"{n},{n + 1},0.0001,0.0001\n" for n in range(1, buses))
    (path / "branches.csv").write_text("from_bus,to_bus,r_ohm,x_ohm\n" + rows)
    return path


def feeder_case(folder: Path, buses: int) -> Path:
    """The same chain as a MATPOWER case."""
    bus = "".join(f"{n} {1 + 2 * (n == 1)} 1e-4 0 0 0 1 1 0 20;\n" for n in range(1, buses + 1))
    branch = "".join(f"{n} {n + 1} 1e-6 1e-6 0 0 0 0 0 0 1;\n" for n in range(1, buses))
    path = folder / f"case_{buses}.m"
    path.write_text(f"mpc.baseMVA = 4;\nmpc.bus = [\n{bus}];\nmpc.branch = [\n{branch}];\n")
    return path


def feeder_network(folder: Path, buses: int) -> Path:
    """The same chain as a network of pandapower."""
    line = {"from_bus": range(buses - 1), "to_bus": range(1, buses), "length_km": 1}
    tables = {
        "bus": {"vn_kv": [20] * buses},
        "ext_grid": {"bus": [0]},
        "load": {"bus": range(buses), "p_mw": 1e-4},
        "line": line | {"r_ohm_per_km": 1e-4, "x_ohm_per_km": 1e-4},
    }
    net = {
        name: {"_class": "DataFrame", "_object": pd.DataFrame(table).to_json(orient="split")}
        for name, table in tables.items()
    }
    return _saved(folder, f"net_{buses}.json", json.dumps({"_object": net}))


def cpu_seconds(read: Callable[[], object], repeats: int = 3) -> float:
    """The least processor time of some runs."""
    times = []
    for _ in range(repeats):
        began = process_time()
        read()
        times.append(process_time() - began)
    return min(times)


def peak_mb(read: Callable[[], object]) -> float:
    """The most memory that Python and numpy hold during a run."""
    tracemalloc.start()
    try:
        read()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def refuse(path: Path) -> None:
    """Read a file that must be past a limit."""
    try:
        read_series(path)
    except InputError as error:
        if "past the limit" in str(error):
            return
    raise AssertionError(f"{path.name} was not refused for its size")


def too_large(folder: Path) -> Iterator[tuple[str, Path]]:
    """Files past each limit."""
    with (path := folder / "large.csv").open("wb") as file:
        file.truncate(cells.MAX_BYTES + 1)
    yield "a file of too many bytes", path
    path.write_bytes(b"2024-01-01,1\n" * (cells.MAX_ROWS + 1))
    yield "a file of too many lines", path
    path = series_file(folder, 2, suffix="xlsx")
    with (
        zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/worksheets/sheet2.xml", "w") as member,
    ):
        for _ in range(cells.MAX_UNPACKED_BYTES // 10**6 + 1):
            member.write(bytes(10**6))
    yield "a workbook that unpacks huge", path


def run() -> Iterator[Result]:
    """Each figure of this topic."""
    in_berlin = partial(read_series, tz="Europe/Berlin")
    kinds: dict[str, tuple[Callable[[Path, int], Path], Callable[[Path], object], int]] = {
        "CSV rows": (series_file, in_berlin, QUARTER_HOURS),
        "workbook rows": (partial(series_file, step="1h", suffix="xlsx"), in_berlin, 8760),
        "rows of a long table": (long_table, partial(read_series, where={"zone": "C"}), 20_000),
        "rows of stacked tables": (stacked_tables, partial(read_series, block=2), 19_200),
        "values in rows of days": (day_rows, read_series, QUARTER_HOURS),
        "uneven readings": (meter_log, partial(read_series, cumulative=True, step="1h"), 20_000),
        "buses in tables": (feeder_tables, read_feeder, 1000),
        "buses in a MATPOWER case": (feeder_case, read_feeder, 1000),
        "buses in a pandapower network": (feeder_network, read_feeder, 5000),
    }
    with TemporaryDirectory() as name:
        folder, usual = Path(name), {}
        for what, (write, read, size) in kinds.items():
            reads = [partial(read, write(folder, count)) for count in (size, 10 * size)]
            for quantity, measure, unit in (("Time", cpu_seconds, "s"), ("Memory", peak_mb, "MB")):
                small, large = usual[what, quantity] = [measure(one) for one in reads]
                yield Result(
                    f"{quantity} to read {10 * size:,} {what}, against {size:,}",
                    large / small,
                    "×",
                    f"{large:.3g} {unit} against {small:.3g} {unit}",
                    at_most=TENFOLD,
                )
        year = usual["CSV rows", "Time"][0]
        seconds = cpu_seconds(partial(in_berlin, series_file(folder, MINUTES, "1min")), 1)
        yield Result(
            "Time for each row of ten years of minutes, against a year of quarter-hours",
            seconds / MINUTES / (year / QUARTER_HOURS),
            "×",
            f"{seconds:.0f} s for {MINUTES:,} rows",
            at_most=1.5,
        )
        for what, path in too_large(folder):
            refusal = cpu_seconds(partial(refuse, path), 1)
            yield Result(
                f"Refusing {what}, against reading ten years of minutes",
                100 * refusal / seconds,
                "%",
                f"{1000 * refusal:.1f} ms",
                at_most=5,
            )
