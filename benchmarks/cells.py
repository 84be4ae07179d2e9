"""Lives from a warranty or a datasheet, against NREL's fitted cells (scripts/record_cells.py).

A cell's warranty is the life that it reaches under one duty. That duty then agrees by construction,
and the others are predictions.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measure import Result
from storagelab import AgingModel, Battery, aging_cost

DAILY, TWICE = "80% once a day", "80% twice a day"
DEPTH, END_OF_LIFE_FADE = 0.8, 0.2


def models(cell: dict[str, Any]) -> dict[str, AgingModel]:
    """Ours, for each way in which the cell may be sold."""

    def warranty(duty: str, a_day: int, calendar_years: float | None = None) -> AgingModel:
        years = cell["duties"][duty]["life_years"]
        return AgingModel.from_warranty(
            years, 365 * a_day * years, DEPTH, END_OF_LIFE_FADE, calendar_years=calendar_years
        )

    at_rest = cell["calendar_years"]
    return {
        "warranty for one cycle a day": warranty(DAILY, 1),
        "warranty for two": warranty(TWICE, 2),
        "warranty for two, and life at rest": warranty(TWICE, 2, at_rest),
        "datasheet": AgingModel.from_datasheet(cell["cycles"], cell["depth"], at_rest),
    }


def lives() -> Iterator[tuple[str, str, str, float, str]]:
    """How the cell is sold, the cell, the duty, our life over theirs, and both in words."""
    recorded = json.loads(Path(__file__).with_name("cells.json").read_bytes())
    for cell, theirs in recorded["cells"].items():
        for source, model in models(theirs).items():
            for duty, day in recorded["duties"].items():
                soc = np.interp(np.arange(8761) % 24, list(map(int, day)), list(day.values()))
                life = 1 / aging_cost(soc, Battery(1, 1, cost_per_kwh=1), model=model).total
                fade, their = model.fade(model.end_of_life_wear * 10 / life), theirs["duties"][duty]
                detail = (
                    f"{life:.1f} years against {their['life_years']:.1f}; fade at ten years "
                    f"{fade:.1%} against {their['fade_at_10_years']:.1%}"
                )
                yield source, cell, duty, life / their["life_years"], detail


def run() -> Iterator[Result]:
    for source, cell, duty, ratio, detail in lives():
        yield Result(f"Life of {cell} from its {source}: {duty}", ratio, "×", detail)
