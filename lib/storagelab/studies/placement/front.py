"""Pareto fronts of placements: keeping, measuring and choosing from them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from moocore import hypervolume, is_nondominated

from storagelab.core.checks import Floats, Ints
from storagelab.studies.placement.problem import OBJECTIVES, SENSE, Bits
from storagelab.studies.placement.schemes import HOUR

NEAR_TURN = 0.02  # of the span of the losses
BEYOND_WORST = 1.1  # the corner from which hypervolume is measured, in spans of each objective


@dataclass(frozen=True, eq=False, repr=False)
class Front:
    """Placements of which none beats another, by number of units and then by losses."""

    buses: Ints
    placements: Bits
    objectives: Floats

    @classmethod
    def of(cls, buses: Ints, placements: Bits, objectives: Floats) -> Self:
        """Keep the non-dominated ones among scored placements; of equals, one."""
        kept = np.flatnonzero(is_nondominated(objectives * SENSE))
        kept = kept[np.lexsort((objectives[kept, 0], objectives[kept, 2]))]
        return cls(buses, placements[kept], objectives[kept])

    @property
    def table(self) -> pd.DataFrame:
        """A row for each placement: its units, objectives, energy lost and buses."""
        table = pd.DataFrame(self.objectives, columns=list(OBJECTIVES))
        table.insert(0, "units", self.placements.sum(axis=1))
        buses = [" ".join(map(str, self.buses[bits].tolist())) for bits in self.placements]
        return table.assign(loss_kwh=table.loss_sum_kw / HOUR, buses=buses)

    def _scaled(self, objectives: Floats) -> Floats:
        """Objectives from 0, this front's best, to 1, its worst."""
        own = self.objectives * SENSE
        span = np.ptp(own, axis=0)
        return (objectives * SENSE - own.min(axis=0)) / np.where(span > 0, span, 1)

    def share_of(self, reference: "Front") -> float:
        """This front's hypervolume over that of `reference`, which also sets the scales."""
        ours, theirs = (
            hypervolume(reference._scaled(front.objectives), ref=np.full(4, BEYOND_WORST))
            for front in (self, reference)
        )
        return float(ours / theirs)

    def choices(self) -> dict[str, int]:
        """The row that each stakeholder would pick (section 5).

        The operator takes the lowest losses and the investor the highest benefit. The regulator
        stays near the turning point: the most benefit among the losses that are nearly lowest.
        """
        scaled = self._scaled(self.objectives)
        return {
            "operator": int(scaled[:, 0].argmin()),
            "investor": int(scaled[:, 3].argmin()),
            "regulator": int(np.where(scaled[:, 0] <= NEAR_TURN, scaled[:, 3], np.inf).argmin()),
        }

    def __len__(self) -> int:
        return len(self.placements)

    def __repr__(self) -> str:
        units = self.placements.sum(axis=1)
        return f"Front({len(self)} placements of {units.min()} to {units.max()} units)"
