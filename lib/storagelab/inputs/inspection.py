"""`storagelab inspect`: how a file is read, and what is wrong with it."""

import argparse
import json
import re
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tabulate import tabulate

from storagelab.core.errors import InputError, SolveError
from storagelab.inputs.feeders import holds_feeder, named_as_feeder, read_feeder
from storagelab.inputs.series.faults import (
    faults_to_report,
    format_duration,
    looks_like_running_total,
    running_total_advice,
)
from storagelab.inputs.series.layout import Layout
from storagelab.inputs.series.options import Column, ReadOptions
from storagelab.inputs.series.read import checker_for
from storagelab.inputs.series.selection import select_table
from storagelab.inputs.series.timeline import (
    TimedColumn,
    Timeline,
    stamps_mark_ends,
    step_lengths,
    timed_columns,
)
from storagelab.inputs.series.values import read_values
from storagelab.inputs.tables.cells import SEPARATORS, listed, quoted
from storagelab.inputs.tables.numerals import AmbiguousError

MOST_PROBLEMS = 12  # shown
_BLANKS = {
    "column": "one of the columns above",
    "unit": "of that column: kW, kWh, W/m2, EUR/MWh or the like",
}


def _yaml(value: Any) -> str:
    if isinstance(value, Mapping):  # whose keys may be numbers, unlike those of JSON
        return "{" + ", ".join(f"{_yaml(key)}: {_yaml(one)}" for key, one in value.items()) + "}"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


@dataclass(repr=False)
class Inspection:
    """What was found in a file. It prints as the command's report.

    `params` has the keys that read it in params.yaml, with None for one that the user must fill.
    """

    facts: dict[str, str]
    columns: pd.DataFrame = field(default_factory=pd.DataFrame)
    problems: list[str] = field(default_factory=list)
    params: dict[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        parts = ["\n".join(f"{name + ':':<10}{fact}" for name, fact in self.facts.items())]
        if len(self.columns):
            shown = self.columns.astype(object).where(self.columns.notna(), None)
            parts.append(tabulate(shown, "keys", floatfmt=".6g", missingval=""))
        lines = [f"- {problem}" for problem in self.problems[:MOST_PROBLEMS]]
        if len(self.problems) > MOST_PROBLEMS:
            lines.append(f"- and {len(self.problems) - MOST_PROBLEMS} more; look at one --column")
        parts.append("\n".join(["Problems:", *lines]) if lines else "No problems.")
        indent = "  " if "feeder" in self.params else "    "
        lines = [
            f"{indent}{key}: {f' # {_BLANKS[key]}' if value is None else _yaml(value)}"
            for key, value in self.params.items()
        ]
        return "\n\n".join([*parts, "\n".join(["For params.yaml:", *lines])])


def _own_name(path: Path) -> str:
    """What params.yaml calls a file, which lies in data/own/ or has yet to be copied there."""
    return re.sub(r"^(.*/data/own/|.*/)", "", path.absolute().as_posix(), count=1)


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
        },
        params={"feeder": _own_name(Path(source))},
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


def _time_facts(
    layout: Layout, timeline: Timeline, ends: bool, options: ReadOptions
) -> dict[str, str]:
    notes = [" and ".join(quoted(layout.names[place]) for place in layout.time_columns)]
    notes += {True: ["day first"], False: ["month first"], None: []}[timeline.dayfirst]
    if timeline.typical:
        notes.append("a typical year")
    if options.cumulative:
        notes.append("readings of a running total")
    elif timeline.numbered:
        notes.append("numbered periods")
    else:
        notes.append(f"a stamp {'ends' if ends else 'starts'} its step")
    lines, shown = timeline.table.lines, timeline.shown
    zoned = timeline.offset is not None or timeline.table.zone
    steps = [options.step_seconds] if options.step_seconds else pd.unique(step_lengths(shown))
    first, last = (pd.Timestamp(time, unit="s") for time in (shown.min(), shown.max()))
    return {
        "Rows": f"{len(np.unique(lines)):,}, on lines {lines.min():,} to {lines.max():,}",
        "Time": ", ".join(notes),
        "Zone": options.tz or ("stated in the file" if zoned else "none given"),
        "Period": f"{first} to {last}",
        "Step": ", then ".join(format_duration(step) for step in steps if step) or "none",
    }


def _check_columns(found: Inspection, columns: list[TimedColumn], options: ReadOptions) -> None:
    """Add each column's range and problems, and for a single column the options that it needs."""
    rows, needs = {}, {}
    problems: dict[str, str] = {}
    for timed in columns:
        name, unit = timed.name, timed.unit or options.unit or ""
        row: dict[str, object] = {"column": quoted(name), "unit": unit, "numbers": 0}
        rows[timed.place + 1] = row
        try:
            part = read_values(timed, stamps_mark_ends([timed], options)[0], options)
            known = part.values[~np.isnan(part.values)]
            row |= {"numbers": len(known), "decimal": part.decimal and repr(part.decimal)}
            row |= {"min": known.min(), "mean": known.mean(), "max": known.max()}
            checker = checker_for([part], options)
            series = checker.series()
        except InputError as error:
            # A gap in the stamps is one problem, however many columns have it.
            problems.setdefault(str(error).replace(quoted(name), ""), str(error))
            continue
        found.facts["Period"] = f"{series.index[0]} to {series.index[-1]}"
        if checker.copies:
            found.facts["Copies"] = (
                f"{checker.copies:,} row(s) repeat a time and value, and count once"
            )
        if options.cumulative:
            row |= {"min": series.min(), "mean": series.mean(), "max": series.max()}
        elif "/" not in unit and looks_like_running_total(series, unit.endswith("Wh")):
            problems[name], needs["cumulative"] = running_total_advice(name), True
        for fault in faults_to_report(checker.faults):
            same = fault.kind if fault.kind == "conflicting duplicate" else str(fault)
            problems.setdefault(same, str(fault))
            needs |= {"repair": True} if fault.advised else {}
    found.columns, found.problems = pd.DataFrame.from_dict(rows, "index"), list(problems.values())
    if len(columns) == 1:
        found.params |= needs


def _params(path: Path, column: Column | None, options: ReadOptions) -> dict[str, Any]:
    """The file, with the options that were given."""
    given = {f.name: getattr(options, f.name) for f in fields(options)}
    given["missing"] = None if options.missing is None else np.ravel(options.missing).tolist()
    if options.step_seconds and not isinstance(options.step, str):
        given["step"] = format_duration(options.step_seconds).replace(",", "")
    return {"files": _own_name(path), "column": column, "unit": None} | {
        f.name: given[f.name] for f in fields(options) if given[f.name] != f.default
    }


def _series(found: Inspection, layout: Layout, column: Column | None, options: ReadOptions) -> None:
    table = layout.table
    marks = SEPARATORS.get(table.separator or "", table.separator)
    form = f"{table.standard or 'text'} in {table.encoding}, separated by {marks}"
    found.facts = {"File": table.where, "Format": form if table.separator else "xlsx workbook"}
    try:
        columns = timed_columns(layout, column, options, every=True)
        first, timeline = columns[0], columns[0].timeline
        (ends,) = stamps_mark_ends(columns[:1], options)
    except InputError as error:
        found.facts["Columns"] = listed(layout.names)
        found.problems = [str(error)]
        return
    found.facts |= _time_facts(layout, timeline, ends, options)
    if len(columns) == 1:
        found.params["column"] = column or first.name
    if first.unit and all(other.unit == first.unit for other in columns):
        found.params["unit"] = first.unit
    if ends and timeline.marks is None:  # it then stays so, whatever days are added
        found.params["stamps"] = "end"
    _check_columns(found, columns, options)


def inspect_file(path: str | Path, column: Column | None = None, **options: object) -> Inspection:
    """Describe a series or a feeder. `options` are those of `read_series`, but for `repair`."""
    file, checked = Path(path), ReadOptions(**options)  # type: ignore[arg-type]
    if named_as_feeder(path):
        return _feeder(path)
    found = Inspection({"File": str(file)}, params=_params(file, column, checked))
    try:
        _series(found, select_table(file, column, checked), column, checked)
    except AmbiguousError as error:
        return replace(found, problems=[str(error)])
    except InputError:
        if holds_feeder(file, checked.encoding):
            return _feeder(path)
        raise
    return found


def _where(pairs: list[tuple[Column, str]]) -> dict[Column, Any]:
    """The command's --where NAME=LABEL. A name that is given again has a list of labels."""
    labels = {name: [label for key, label in pairs if key == name] for name, _ in pairs}
    return {name: found if len(found) > 1 else found[0] for name, found in labels.items()}


def run(arguments: argparse.Namespace) -> None:
    """Print the report of the command line's file."""
    given = {f.name: getattr(arguments, f.name) for f in fields(ReadOptions)}
    given["where"] = arguments.where and _where(arguments.where)
    options = {name: value for name, value in given.items() if value is not None}
    text = str(inspect_file(arguments.file, arguments.column, **options))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
