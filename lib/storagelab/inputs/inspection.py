"""`storagelab inspect`: how a file is read, and what is wrong with it."""

import argparse
import sys
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
from tabulate import tabulate

from storagelab.errors import InputError, SolveError
from storagelab.inputs.cells import SEPARATORS, quoted, read_tables
from storagelab.inputs.feeder_tables import header_row
from storagelab.inputs.feeders import SHIPPED, read_feeder
from storagelab.inputs.layout import Layout, find_column
from storagelab.inputs.regular import duration
from storagelab.inputs.series import (
    Column,
    Reading,
    number_columns,
    open_layout,
    read_part,
    regulariser,
)
from storagelab.inputs.timeline import Timeline, read_timeline, usual_step

MOST_PROBLEMS = 12  # shown


@dataclass(repr=False)
class Inspection:
    """What was found in a file. It prints as the command's report."""

    facts: dict[str, str]
    columns: pd.DataFrame = field(default_factory=pd.DataFrame)
    problems: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        parts = ["\n".join(f"{name + ':':<10}{fact}" for name, fact in self.facts.items())]
        if len(self.columns):
            shown = self.columns.astype(object).where(self.columns.notna(), None)
            parts.append(tabulate(shown, "keys", floatfmt=".6g", missingval=""))
        lines = [f"- {problem}" for problem in self.problems[:MOST_PROBLEMS]]
        if len(self.problems) > MOST_PROBLEMS:
            lines.append(f"- and {len(self.problems) - MOST_PROBLEMS} more; look at one --column")
        return "\n\n".join([*parts, "\n".join(["Problems:", *lines]) if lines else "No problems."])


def _feeder(source: str | Path) -> Inspection:
    from storagelab.models.powerflow import power_flow  # numba is slow to import

    feeder = read_feeder(source)
    found = Inspection(
        {
            "Feeder": f"{source}, radial, at {feeder.base_kv:g} kV",
            "Buses": f"{len(feeder.buses):,}, fed at bus {feeder.slack_bus}",
            "Branches": f"{len(feeder.from_bus):,} closed",
            "Load": f"{feeder.p_kw.sum():,.1f} kW and {feeder.q_kvar.sum():,.1f} kvar, at "
            f"{np.count_nonzero(feeder.p_kw):,} buses",
        }
    )
    try:
        flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    except SolveError as error:
        found.problems.append(f"{error}. Check the units of the loads and impedances.")
        return found
    lowest = flow.voltage_pu[0].argmin()
    found.facts["Losses"] = f"{flow.loss_kw[0]:,.2f} kW at that load"
    found.facts["Voltage"] = (
        f"down to {flow.voltage_pu[0, lowest]:.4f} pu, at bus {feeder.buses[lowest]}"
    )
    return found


def _time_facts(layout: Layout, timeline: Timeline, reading: Reading) -> dict[str, str]:
    places = layout.date, layout.clock, layout.period, layout.minute
    used = [layout.names[place] for place in places if place is not None]
    ends = reading.stamps == "end" if reading.stamps else timeline.marks_ends
    notes = [" and ".join(map(quoted, used))]
    notes += {True: ["day first"], False: ["month first"], None: []}[timeline.dayfirst]
    notes += [
        "numbered periods"
        if timeline.numbered
        else f"a stamp {'ends' if ends else 'starts'} its step"
    ]
    lines, shown = timeline.table.lines, timeline.dates + timeline.clock
    first, last = (pd.Timestamp(time, unit="s") for time in (shown.min(), shown.max()))
    return {
        "Rows": f"{len(lines):,}, on lines {lines.min():,} to {lines.max():,}",
        "Time": ", ".join(notes),
        "Zone": reading.tz or ("none given" if timeline.offset is None else "stated in the file"),
        "Period": f"{first} to {last}",
        "Step": duration(step) if (step := usual_step(shown)) else "none",
    }


def _series(layout: Layout, column: Column | None, reading: Reading) -> Inspection:
    table = layout.table
    marks = SEPARATORS.get(table.separator or "", table.separator)
    form = f"text in {table.encoding}, separated by {marks}"
    found = Inspection(
        {"File": table.where, "Format": form if table.separator else "xlsx workbook"}
    )
    try:
        timeline = read_timeline(layout, reading.dayfirst)
    except InputError as error:
        found.facts["Columns"] = ", ".join(map(quoted, layout.names))
        return replace(found, problems=[str(error)])
    found.facts |= _time_facts(layout, timeline, reading)
    places, numeric = layout.value_columns, number_columns(layout)
    if column is not None:
        places = numeric = [find_column(layout.names, column, table, "column")]
    rows = {}
    problems: dict[str, str] = {}
    for place in places:
        name = layout.names[place]
        row: dict[str, object] = {"column": quoted(name), "numbers": 0}
        rows[place + 1] = row
        if numeric and place not in numeric:
            continue
        try:
            part, mark = read_part(timeline, place, name, reading)
            known = part.values[~np.isnan(part.values)]
            row |= {"numbers": len(known), "decimal": mark and repr(mark)}
            row |= {"min": known.min(), "mean": known.mean(), "max": known.max()}
            joined = regulariser([part], name, reading)
            time = joined.series().index
        except InputError as error:
            # A gap in the stamps is one problem, however many columns have it.
            problems.setdefault(str(error).replace(quoted(name), ""), str(error))
            continue
        found.facts["Period"] = f"{time[0]} to {time[-1]}"
        if joined.copies:
            found.facts["Copies"] = (
                f"{joined.copies:,} row(s) repeat a time and value, and count once"
            )
        for fault in joined.faults:
            same = fault.kind if fault.kind == "conflicting duplicate" else str(fault)
            problems.setdefault(same, str(fault))
    found.columns, found.problems = pd.DataFrame.from_dict(rows, "index"), list(problems.values())
    return found


def inspect_file(path: str | Path, column: Column | None = None, **options: object) -> Inspection:
    """Describe a series or a feeder. `options` are those of `read_series`, but for `repair`."""
    file, reading = Path(path), Reading(**options)  # type: ignore[arg-type]
    if path in SHIPPED or file.is_dir() or file.suffix.lower() == ".m":
        return _feeder(path)
    try:
        layout = open_layout(file, column, reading)
    except InputError:
        tables = read_tables(file, encoding=reading.encoding)
        if any(header_row(t, key) is not None for t in tables for key in ("bus", "from_bus")):
            return _feeder(path)
        raise
    return _series(layout, column, reading)


def run(arguments: argparse.Namespace) -> None:
    """Print the report of the command line's file."""
    given = {f.name: getattr(arguments, f.name) for f in fields(Reading)}
    options = {name: value for name, value in given.items() if value is not None}
    text = str(inspect_file(arguments.file, arguments.column, **options))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
