"""A paper's claims, and the rules that turn a computed value into a verdict."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from pydantic import ValidationError, model_validator

from storagelab.checks import finite_array
from storagelab.digits import to_precision
from storagelab.errors import InputError
from storagelab.inputs.params import read_yaml
from storagelab.inputs.params.base import Positive, Strict
from storagelab.report.text import number

NEAR = 0.15
CLOSE_CALL = "The limit of the test lies within the precision of this value."
MEANINGS = {
    "reproduced": "same inputs as the paper, equal to the printed precision",
    "consistent": "stand-in inputs; within 15% of the number, or the ordering or trend holds",
    "differs": "does not hold here; the likely cause is given, or said to be unknown",
    "calibrated": "an input was scaled to give this number, so it is no evidence",
    "erratum": "the paper contradicts itself or its source, shown by calculation",
}
# By the inputs that the computation had: the verdict if the test passes, and if it fails.
_VERDICTS = {
    "same": ("reproduced", "differs"),
    "stand-in": ("consistent", "differs"),
    "calibrated": ("calibrated", "differs"),
    "printed": ("reproduced", "erratum"),
}


@dataclass(frozen=True)
class Verdict:
    """One row of the scorecard."""

    id: str
    source: str
    claim: str
    published: str
    computed: str
    verdict: str
    note: str
    evidence: str
    value: Any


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
        ours = finite_array(f"the value for claim {self.id}", computed, (0, 1))
        theirs = np.asarray(self.published, dtype=float)
        if ours.size == 0 or (self.test in ("equal", "near") and ours.shape != theirs.shape):
            raise InputError(f"claim {self.id} takes {theirs.size} value(s), not {ours.size}")
        match self.test:
            case "equal":
                passed = abs(ours - theirs) <= (self.precision or 0) * (0.5 + 1e-9)
            case "near":
                passed = abs(ours - theirs) <= NEAR * abs(theirs)
            case "within":
                passed = (theirs[0] <= ours) & (ours <= theirs[1])
            case "below":
                passed = ours < theirs
            case "above":
                passed = ours > theirs
        return bool(np.all(passed))

    def _words(self, value: Any, digits: int) -> str:
        if isinstance(value, str | bool | np.bool_):
            return number(value)
        parts = [number(x, digits) for x in np.atleast_1d(value)]
        text = (", " if len(parts) != 2 else " to " if self.is_range else " and ").join(parts)
        return f"{text}{'' if self.unit == '%' else ' '}{self.unit}".strip()

    def _explains(self, computed: Any, varied: Any) -> bool:
        if self.test == "holds" or self.passes(varied):
            return self.passes(varied)
        ours, other = np.asarray(computed, dtype=float), np.asarray(varied, dtype=float)
        theirs = np.asarray(self.published, dtype=float)
        if self.test == "within":
            met = (theirs[0] <= ours) & (ours <= theirs[1])
            theirs = theirs.mean()
        else:
            met = abs(ours - theirs) <= NEAR * abs(theirs) * (self.test == "near")
        return bool(np.all(met | ((ours - theirs) * (other - theirs) < 0)))

    def explain(self, computed: Any, experiments: Mapping[str, Any], within: Any = 0.0) -> str:
        """Whether one of the `experiments`, each a change and its result, accounts for a failure.

        One does if it passes the test, or if the published value lies between it and `computed`.
        """

        def outcome(change: str, varied: Any) -> str:
            if self.test == "holds":
                return f"{change} it {'holds' if varied else 'still fails'}"
            return (
                f"{change} it is {self._words(to_precision(np.asarray(varied), np.max(within)), 3)}"
            )

        likely = {c: x for c, x in experiments.items() if self._explains(computed, x)}
        told = "; with ".join(outcome(*pair) for pair in (likely or experiments).items())
        if len(likely) > 1:
            return f"With {told}. Each is a possible cause."
        return (
            f"With {told}, so {'that is the likely cause' if likely else 'the cause is unknown'}."
        )

    def _is_close(self, computed: Any, within: Any) -> bool:
        """Whether a value that is as good as `computed` would get the other verdict."""
        ours, theirs = np.asarray(computed, dtype=float), np.asarray(self.published, dtype=float)
        aim = {"within": theirs.mean(), "below": -np.inf, "above": np.inf}.get(self.test, theirs)
        nearest = np.clip(aim, ours - within, ours + within)
        return self.passes(nearest) != (self.passes(ours - within) and self.passes(ours + within))

    def judge(
        self, computed: Any, shown: str = "", cause: str = "", evidence: str = "", within: Any = 0.0
    ) -> Verdict:
        """The verdict on `computed`, known to `within`. `cause` is kept only if the test fails."""
        passed = self.passes(computed)
        verdict = _VERDICTS[self.inputs][0 if passed else 1]
        notes = [] if passed else [cause or ("The cause is unknown." * (verdict == "differs"))]
        if np.any(within):
            notes += [CLOSE_CALL] * self._is_close(computed, within)
            computed = to_precision(np.asarray(computed, dtype=float), within)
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
            computed=shown or self._words(computed, digits),
            verdict=verdict,
            note=" ".join(filter(None, notes)),
            evidence=evidence,
            value=np.asarray(computed).tolist(),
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
