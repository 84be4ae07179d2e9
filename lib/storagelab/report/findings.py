"""What a study finds for a claim, and the verdict that follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from storagelab.core.errors import InputError

MEANINGS = {
    "reproduced": "the paper's inputs give the paper's number",
    "consistent": "stand-in inputs; within 15% of the number, or the ordering or trend holds",
    "differs": "it does not hold here; its cause is shown, or said to be unknown",
    "calibrated": "an input was scaled to give this number, so it is no evidence",
    "untested": "our case cannot tell: the test would pass with the method switched off",
    "erratum": "printed numbers or equations contradict each other under every reasonable reading",
}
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
    """

    value: Any
    shown: str = ""
    note: str = ""
    off: Mapping[str, Any] = field(default_factory=dict)
    readings: Sequence[Reading] = ()
    ratio: Any = None


@dataclass(frozen=True)
class Verdict:
    """One row of the scorecard. docs/claims.md explains the fields."""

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
    why: str = ""
    cause: str = ""
    readings: Sequence[Mapping[str, str]] = ()
    controls: Sequence[str] = ()
    ratio: Sequence[float] = ()


@dataclass(frozen=True)
class Note:
    """A slip that changes nothing, two sources that disagree, or what our copy of a text lacks."""

    id: str
    source: str
    note: str
    evidence: str = ""
