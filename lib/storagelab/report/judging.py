"""Judging a study's claims from its saved tables, by the claims.py in its folder."""

import io
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import pandas as pd

from storagelab.core.errors import InputError
from storagelab.report.claims import read_claims
from storagelab.report.columns import without_unit
from storagelab.report.findings import Finding, Note, Reading, Verdict
from storagelab.report.paragraph import MainResults
from storagelab.report.precision import Precision
from storagelab.report.verdicts import Verdicts

__all__ = ["Finding", "MainResults", "Reading", "Tables", "claim", "note", "paragraph"]

MAIN, OFF = "main", "off"


class Tables:
    """A study's saved tables by name, and its `params`. Columns come without their [units]."""

    def __init__(self, files: Mapping[str, bytes], published: Path, params: Any = None) -> None:
        self._files, self._published, self.params = files, published, params
        self._read: dict[str, pd.DataFrame] = {}
        self._variants: dict[str, list[Any]] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if f"{name}.csv" not in self._files:
            raise InputError(f"the claims of {self._published.name} need the table {name}")
        if name not in self._read:
            table = pd.read_csv(io.BytesIO(self._files[f"{name}.csv"]), low_memory=False)
            self._read[name] = table.rename(columns=without_unit)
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
    also: Sequence[str] = ()

    def __call__(self, tables: Tables) -> Any:
        return self.function(tables)


@dataclass(frozen=True)
class Paragraph:
    """The function of a claims module that words what held."""

    function: Callable[[MainResults, Tables], Sequence[str]]
    title: str


def claim(
    evidence: str = "", id: str = "", also: Sequence[str] = ()
) -> Callable[[Callable[[Tables], Any]], Rule]:
    """Mark the function that gives a claim's value or `Finding`. `id` defaults to its name.

    The comparison stands under the output `evidence`, and under those that `also` names.
    """
    return lambda function: Rule(function, evidence, id=id, also=also)


def note(source: str, evidence: str = "") -> Callable[[Callable[[Tables], str]], Rule]:
    """Mark a function that words a note on `source`. An empty one is left out."""
    return lambda function: Rule(function, evidence, source)


def paragraph(title: str) -> Callable[[Callable[[MainResults, Tables], Sequence[str]]], Paragraph]:
    """Mark the function that gives the sentences of the study's paragraph."""
    return lambda function: Paragraph(function, title)


def _contents(path: Path) -> dict[str, Any]:
    """The module is read afresh, so that an edit counts in a kernel that lives on."""
    module = ModuleType(path.stem)
    if path.exists():
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return dict(vars(module))


def judge_tables(
    module: Path,
    published: Path,
    files: Mapping[str, bytes],
    params: Any,
    on_sources: Mapping[str, Any] | None = None,
    judged: Mapping[str, Verdict] | None = None,
) -> Verdicts:
    """What a claims `module` finds in a notebook's `files`.

    `on_sources` is the record of the run on the paper's own data, and `judged` what the notebook
    judged itself. Both are by the claims' ids.
    """
    claims, contents = read_claims(published / "claims.yaml"), _contents(module)
    precision = Precision(published / "precision.yaml", params)
    tables, by_id, notes = Tables(files, published, params), {}, []
    for name, rule in ((x.id or key, x) for key, x in contents.items() if isinstance(x, Rule)):
        if rule.source is not None:
            notes.append(Note(name, rule.source, rule(tables), rule.evidence))
            continue
        if name not in claims:
            raise InputError(f"{module} judges {name}, which is not in {published / 'claims.yaml'}")
        found = rule(tables)
        finding = found if isinstance(found, Finding) else Finding(found)
        within = precision.of_value(name, finding.value)
        by_id[name] = replace(claims[name].weigh(finding, rule.evidence, within), also=rule.also)
    by_id |= judged or {}
    rows, recorded = [by_id[id] for id in claims if id in by_id], on_sources or {}
    rows = [x.beside(recorded[x.id]) if x.id in recorded else x for x in rows]
    main, sentences = MainResults(rows), []
    for words in (x for x in contents.values() if isinstance(x, Paragraph)):
        sentences += [f"**{words.title}.**", *words.function(main, tables)]
    text = " ".join(filter(None, [*sentences, main.not_yet_said()]))
    return Verdicts(rows, [note for note in notes if note.note], set(files), text)
