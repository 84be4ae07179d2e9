"""A paper's claims, and the test that each must pass."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import ValidationError, model_validator

from storagelab.core.checks import Floats, finite_array
from storagelab.core.errors import InputError
from storagelab.digits import to_precision
from storagelab.inputs.params import read_yaml
from storagelab.inputs.params.fields import Positive, Strict
from storagelab.report.findings import Finding, Reading, Verdict
from storagelab.report.text import number

NEAR = 0.15
CLOSE_CALL = "The limit of the test lies within the precision of this value."
EXPLAINED, IN_PART, UNKNOWN = "explained", "explained in part", "unknown"
INFERRED = "inferred"
JOINTLY = "passes, but changes several things"
# What each test asks, so that a loose pass is not taken for a close one.
_TESTS = {
    "equal": "to the last printed digit",
    "near": f"within {NEAR:.0%}",
    "within": "inside the range",
    "below": "under the bound",
    "above": "over the bound",
    "holds": "direction only",
}
SCALED = "An input was scaled to give this."


def _has_value(value: Any) -> bool:
    return value is not None and bool(np.isfinite(np.asarray(value, dtype=float)).all())


class Claim(Strict):
    """One entry of a claims.yaml. docs/claims.md explains the fields."""

    id: str
    source: str
    claim: str
    inputs: Literal["same", "stand-in", "calibrated", "printed"]
    test: Literal["equal", "near", "within", "below", "above", "holds"]
    published: float | list[float] | str
    unit: str = ""
    precision: Positive | None = None
    is_range: bool = True
    headline: bool = False
    title: str = ""
    tested: str = ""
    about: Literal["result", "input"] = "result"

    @model_validator(mode="after")
    def _test_fits(self) -> Self:
        if (self.test == "equal") != (self.precision is not None):
            raise ValueError("`precision` goes with the test `equal`, which needs it")
        if (self.test == "holds") != isinstance(self.published, str):
            raise ValueError("the test `holds` takes words as `published`; the others, numbers")
        if self.test == "within" and np.shape(self.published) != (2,):
            raise ValueError("the test `within` takes `published: [low, high]`")
        if self.test == "near" and self.inputs in ("same", "printed"):
            raise ValueError("the paper's own inputs must give its number: use the test `equal`")
        return self

    def passes(self, computed: Any) -> bool:
        """Apply the claim's test."""
        if self.test == "holds":
            if not isinstance(computed, bool | np.bool_):
                raise InputError(f"claim {self.id} takes True or False, not {computed!r}")
            return bool(computed)
        return bool(np.all(self._each_passes(computed)))

    def _each_passes(self, computed: Any) -> Any:
        ours = finite_array(f"the value for claim {self.id}", np.asarray(computed), (0, 1))
        theirs = np.asarray(self.published, dtype=float)
        if ours.size == 0 or (self.test in ("equal", "near") and ours.shape != theirs.shape):
            raise InputError(f"claim {self.id} takes {theirs.size} value(s), not {ours.size}")
        match self.test:
            case "equal":
                return abs(ours - theirs) <= (self.precision or 0) * (0.5 + 1e-9)
            case "near":
                return abs(ours - theirs) <= NEAR * abs(theirs)
            case "within":
                return (theirs[0] <= ours) & (ours <= theirs[1])
            case "below":
                return ours < theirs
        return ours > theirs

    def _target(self, value: Any) -> Floats:
        """The published number, or the point of the published range nearest to `value`."""
        theirs = np.asarray(self.published, dtype=float)
        return np.clip(np.asarray(value, dtype=float), *theirs) if self.test == "within" else theirs

    def _half_way(self, computed: Any, varied: Any) -> bool:
        """Whether each value that fails comes half way, or ends no further off beyond the mark."""
        if self.test == "holds" or np.shape(computed) != np.shape(varied):
            return False
        before, after = (np.asarray(x, dtype=float) - self._target(x) for x in (computed, varied))
        allowed = np.where(before * after < 0, 1, 0.5) * abs(before)
        nearer = ~self._each_passes(computed) & (abs(after) <= allowed * (1 + 1e-9))
        return bool(np.all(self._each_passes(varied) | nearer))

    def outcome(self, computed: Any, reading: Reading) -> str:
        """What a variant says about the failure of `computed`: the one rule for a cause."""
        if not _has_value(reading.value):
            return ""
        if reading.changes > 1:
            return JOINTLY if self.passes(reading.value) else ""
        if self.passes(reading.value):
            return EXPLAINED
        return IN_PART if self._half_way(computed, reading.value) else ""

    def _words(self, value: Any, digits: int) -> str:
        if isinstance(value, str | bool | np.bool_):
            return number(value)
        parts = [number(x, digits) for x in np.atleast_1d(value)]
        text = (", " if len(parts) != 2 else " to " if self.is_range else " and ").join(parts)
        return f"{text}{'' if self.unit == '%' else ' '}{self.unit}".strip()

    def _result(self, value: Any, within: Any) -> str:
        """What an experiment gave, in a few words."""
        if not _has_value(value):
            return "no value"
        if self.test == "holds":
            return "holds" if value else "fails"
        return self._words(to_precision(np.asarray(value, dtype=float), np.max(within)), 3)

    def _best_variants(self, finding: Finding) -> tuple[str, list[Reading]]:
        """How far the variants explain a failure, and those that go so far."""
        for found in (EXPLAINED, IN_PART, JOINTLY):
            if best := [r for r in finding.readings if self.outcome(finding.value, r) == found]:
                return found, best
        return UNKNOWN, []

    def _with(self, reading: Reading, within: Any) -> str:
        verb = "" if self.test == "holds" else "is "
        return f"{reading.label} it {verb}{self._result(reading.value, within)}"

    def _cause(self, finding: Finding, within: Any) -> tuple[str, str]:
        """How far the failure of a main result is explained, and a sentence that says so."""
        (found, best), tried = self._best_variants(finding), len(finding.readings)
        count = f" {tried} variants were tried." if tried > 1 else ""
        if found in (EXPLAINED, IN_PART):
            if len(best) == tried > 1:
                count = f" {'Both' if tried == 2 else f'All {tried}'} variants agree."
            elif len(best) > 1:
                count = f" {len(best)} of the {tried} variants agree."
            return found, f"{found.capitalize()}: with {self._with(best[0], within)}.{count}"
        if finding.explanation:
            return INFERRED, finding.explanation
        if best:
            return UNKNOWN, f"No single change explains it, but with {self._with(best[0], within)}."
        if tried == 1:
            return UNKNOWN, f"The cause is unknown: with {self._with(finding.readings[0], within)}."
        return UNKNOWN, f"The cause is unknown.{count}"

    def _is_close(self, computed: Any, within: Any) -> bool:
        """Whether a value that is as good as `computed` would get the other verdict."""
        ours, theirs = np.asarray(computed, dtype=float), np.asarray(self.published, dtype=float)
        aim = {"within": theirs.mean(), "below": -np.inf, "above": np.inf}.get(self.test, theirs)
        nearest = np.clip(aim, ours - within, ours + within)
        return self.passes(nearest) != (self.passes(ours - within) and self.passes(ours + within))

    def _ratio(self, finding: Finding) -> list[float]:
        """Ours over published, where both are numbers."""
        if finding.ratio is not None:
            ratio = np.asarray(finding.ratio, dtype=float)
        elif self.test == "holds" or not np.all(self._target(finding.value)):
            return []
        else:
            ratio = np.asarray(finding.value, dtype=float) / self._target(finding.value)
        if np.any(ratio < 0):  # values of opposite sign have no ratio that says anything
            return []
        return [float(f"{x:.3g}") for x in np.atleast_1d(ratio) if np.isfinite(x)]

    def _on_main_result(self, finding: Finding, within: Any) -> tuple[str, str, str]:
        """The verdict, the cause if it differs, and the reason."""
        if not self.passes(finding.value):
            if finding.inconclusive:
                return "untested", "", f"Our case cannot tell. {finding.inconclusive}"
            return "differs", *self._cause(finding, within)
        if self.inputs == "calibrated":
            return "untested", "", SCALED
        if also := [c for c, x in finding.off.items() if _has_value(x) and self.passes(x)]:
            return "untested", "", f"Our case cannot tell: it also passes with {' or '.join(also)}."
        against = [r for r in finding.readings if _has_value(r.value) and not self.passes(r.value)]
        caveat = f"It does not hold with {' or '.join(r.label for r in against)}."
        verdict = "reproduced" if self.inputs == "same" else "consistent"
        return verdict, "", caveat if against else ""

    def _on_comparison(self, finding: Finding, within: Any) -> tuple[str, str, str]:
        """No verdict, but for an erratum; and the explanation, if one was found."""
        if self.passes(finding.value):
            return "", "", SCALED if self.inputs == "calibrated" else ""
        if self.inputs == "printed":
            return "erratum" if finding.consequence else "", "", finding.consequence
        found, best = self._best_variants(finding)
        if best:
            return "", found, f"With {self._with(best[0], within)}."
        return "", "", finding.inconclusive or finding.explanation

    def weigh(self, finding: Finding, evidence: str = "", within: Any = 0.0) -> Verdict:
        """Hold a finding, whose value is known to `within`, against the published one."""
        computed, agrees = finding.value, self.passes(finding.value)
        is_main = self.headline and self.inputs != "printed"
        judge = self._on_main_result if is_main else self._on_comparison
        verdict, cause, why = judge(finding, within)
        notes = [finding.note, why] if verdict == "erratum" else [why, finding.note]
        tried = [
            {
                "reading": reading.label,
                "result": self._result(reading.value, within),
                "outcome": self.outcome(computed, reading),
            }
            for reading in (finding.readings if verdict == "differs" else ())
        ]
        if np.any(within):
            if is_main and self._is_close(computed, within):
                notes.append(CLOSE_CALL)
            if np.asarray(computed).dtype.kind == "f":  # a count stays as it is
                computed = to_precision(np.asarray(computed), within)
        digits = 3
        if self.precision and np.any(self.published):
            largest = np.abs(np.asarray(self.published, dtype=float)).max()
            digits = max(digits, int(np.log10(largest / self.precision)) + 1)
        bound = f"{self.test} " if self.test in ("below", "above") else ""
        return Verdict(
            id=self.id,
            source=self.source,
            claim=self.claim,
            published=bound + self._words(self.published, 10),
            computed=finding.shown or self._words(computed, digits),
            verdict=verdict,
            note=" ".join(filter(None, notes)),
            evidence=evidence,
            value=np.asarray(computed).tolist(),
            headline=is_main,
            title=self.title or self.claim,
            about="arithmetic" if self.inputs == "printed" else self.about,
            cause=cause,
            readings=tried,
            controls=list(finding.off) if is_main else [],
            ratio=self._ratio(replace(finding, value=computed)),
            agrees=agrees,
            tested=self.tested or _TESTS[self.test],
        )


def read_claims(path: Path) -> dict[str, Claim]:
    """The claims of one notebook by their ids; none if it has no claims.yaml."""
    claims: dict[str, Claim] = {}
    for place, entry in enumerate(read_yaml(path) if path.exists() else [], start=1):
        try:
            claim = Claim.model_validate(entry)
        except ValidationError as error:
            raise InputError(f"{path}, claim {place}: {error}") from None
        if claim.id in claims:
            raise InputError(f"{path} has two claims with the id {claim.id}")
        claims[claim.id] = claim
    return claims
