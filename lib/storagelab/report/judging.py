"""Judging a study's claims from its saved tables, by the claims.py in its folder."""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.report.claims import read_claims
from storagelab.report.findings import Finding, Note, Reading, Verdict
from storagelab.report.precision import Precision

__all__ = ["Finding", "Reading", "Tables", "claim", "note"]

MAIN, OFF = "main", "off"


class Tables:
    """A study's saved tables by name, each as its CSV file has it, and its `params`."""

    def __init__(self, files: Mapping[str, bytes], published: Path, params: Any = None) -> None:
        self._files, self._published, self.params = files, published, params
        self._read: dict[str, pd.DataFrame] = {}
        self._variants: dict[str, list[Any]] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if f"{name}.csv" not in self._files:
            raise InputError(f"the claims of {self._published.name} need the table {name}")
        if name not in self._read:
            self._read[name] = pd.read_csv(io.BytesIO(self._files[f"{name}.csv"]), low_memory=False)
        return self._read[name].copy()  # a claim may change what it is given

    def published(self, name: str) -> pd.DataFrame:
        """A table of the paper's own numbers."""
        return pd.read_csv(self._published / f"{name}.csv")

    def across(self, name: str, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
        """The finding of `measure` on each variant's rows of a table.

        The table has the columns `reading` and `kind`, and may have `changes`. The kind is "main",
        "off" or that of a `Reading`. Where `measure` gives None, the variant has no bearing on
        this claim and is left out. `more` are further fields of the finding.
        """
        if name not in self._variants:
            self._variants[name] = list(self[name].groupby(["reading", "kind"], sort=False))
        main, off, readings = [], {}, []
        for (label, kind), rows in self._variants[name]:
            if (value := measure(rows.reset_index(drop=True))) is None:
                continue
            if kind == MAIN:
                main.append(value)
            elif kind == OFF:
                off[str(label)] = value
            else:
                changes = int(rows.changes.iloc[0]) if "changes" in rows else 1
                readings.append(Reading(str(label), value, str(kind), changes))
        if len(main) != 1:
            raise InputError(f"{name} must have one variant of kind main, not {len(main)}")
        return replace(Finding(main[0], off=off, readings=readings), **more)


@dataclass(frozen=True)
class Rule:
    """A function of a claims module, with the output to look at. A note has a `source`."""

    function: Callable[[Tables], Any]
    evidence: str
    source: str | None = None
    id: str = ""

    def __call__(self, tables: Tables) -> Any:
        return self.function(tables)


def claim(evidence: str = "", id: str = "") -> Callable[[Callable[[Tables], Any]], Rule]:
    """Mark the function that gives a claim's value or `Finding`. `id` defaults to its name."""
    return lambda function: Rule(function, evidence, id=id)


def note(source: str, evidence: str = "") -> Callable[[Callable[[Tables], str]], Rule]:
    """Mark a function that words a note on `source`. An empty one is left out."""
    return lambda function: Rule(function, evidence, source)


def _rules(path: Path) -> dict[str, Rule]:
    """The module is read afresh, so that an edit counts in a kernel that lives on."""
    module = ModuleType(path.stem)
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return {rule.id or name: rule for name, rule in vars(module).items() if isinstance(rule, Rule)}


def judge_tables(
    module: Path, published: Path, files: Mapping[str, bytes], params: Any
) -> tuple[dict[str, Verdict], list[Note]]:
    """The verdicts by id, and the notes, that a claims `module` gives for a notebook's `files`."""
    claims = read_claims(published / "claims.yaml")
    precision = Precision(published / "precision.yaml", params)
    tables, verdicts, notes = Tables(files, published, params), {}, []
    for name, rule in (_rules(module) if module.exists() else {}).items():
        if rule.source is not None:
            notes.append(Note(name, rule.source, rule(tables), rule.evidence))
            continue
        if name not in claims:
            raise InputError(f"{module} judges {name}, which is not in {published / 'claims.yaml'}")
        found = rule(tables)
        finding = found if isinstance(found, Finding) else Finding(found)
        within = precision.of_value(name, finding.value)
        verdicts[name] = claims[name].weigh(finding, rule.evidence, within)
    return verdicts, [note for note in notes if note.note]
