"""What a study finds for a claim, and the verdict that follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from storagelab.core.errors import InputError

DEPENDS = "depends on the data"
MEANINGS = {
    "reproduced": "the paper's inputs give the paper's number",
    "consistent": "stand-in inputs; within 15%, or the stated direction holds, as the row says",
    "differs": "it does not hold here; its cause is shown, or said to be unknown",
    DEPENDS: "the stand-in and the paper's own data give different verdicts; both are shown",
    "untested": "our case cannot tell, as when the test would pass with the method switched off",
    "erratum": "a contradiction in print that changes a result, under every reasonable reading",
}
RECORDED = ("verdict", "agrees", "computed", "value", "ratio")
KINDS = ("post hoc", "calibrated", "as printed", "")


@dataclass(frozen=True)
class Reading:
    """A variant of the main case. It can explain a difference, and changes no verdict.

    `change` follows the word "with". `kind` is "post hoc" if it was chosen after seeing the
    result, "calibrated" if an input was scaled to a published number, and "as printed" for a
    doubtful method of the paper. `changes` counts what differs from the main case.
    """

    change: str
    value: Any
    kind: str = "post hoc"
    changes: int = 1

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"the variant {self.change!r} has kind {self.kind!r}; use {KINDS[:3]}")

    @property
    def label(self) -> str:
        return f"{self.change} ({self.kind})" if self.kind else self.change


@dataclass(frozen=True)
class Finding:
    """The main case's `value` for a claim, and what else bears on it.

    `off` gives the value with the method switched off, by words such as "an idle battery".
    `readings` are the variants that might explain a difference. In both, None is no value.
    `shown` replaces the bare value on the page, and `note` is added to the verdict's reason.
    `ratio` is ours over published, for a claim whose value is yes or no.

    Three sentences count only if the test fails. `explanation` says what the evidence shows where
    no variant explains it. `inconclusive` says why the failure is ours and not the paper's, which
    leaves the claim untested. `consequence` names the result that a contradiction in print
    changes, which makes it an erratum and not a note.
    """

    value: Any
    shown: str = ""
    note: str = ""
    off: Mapping[str, Any] = field(default_factory=dict)
    readings: Sequence[Reading] = ()
    ratio: Any = None
    explanation: str = ""
    inconclusive: str = ""
    consequence: str = ""


@dataclass(frozen=True)
class Verdict:
    """A claim held against our value. Only main results and errata have a `verdict`.

    `agrees` is whether the value passes the test that `tested` words. `on_sources` has the
    fields in `RECORDED` of the run on the paper's own data, and `on_stand_in` is then the verdict
    that this run alone would give.
    """

    id: str
    source: str
    claim: str
    published: str
    computed: str
    verdict: str
    note: str
    evidence: str
    value: Any
    headline: bool = False
    title: str = ""
    about: str = "result"
    cause: str = ""
    readings: Sequence[Mapping[str, str]] = ()
    controls: Sequence[str] = ()
    ratio: Sequence[float] = ()
    agrees: bool = False
    tested: str = ""
    also: Sequence[str] = ()
    on_stand_in: str = ""
    on_sources: Mapping[str, Any] = field(default_factory=dict)

    def beside(self, recorded: Mapping[str, Any]) -> "Verdict":
        """With what the paper's own data gave for the same claim."""
        verdict = self.verdict if recorded["verdict"] == self.verdict else DEPENDS
        return replace(self, verdict=verdict, on_stand_in=self.verdict, on_sources=recorded)


@dataclass(frozen=True)
class Note:
    """A slip that changes nothing, two sources that disagree, or what our copy of a text lacks."""

    id: str
    source: str
    note: str
    evidence: str = ""
