"""`size_battery` on a year of quarter-hours, beside one linear programme and a grid of sizes."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measure import Result, timed
from benchmarks.tariff_peers import sizing_programme
from benchmarks.tariffs import commercial_site
from storagelab import AgingModel, size_battery

CELL = {"cycles": 6000, "depth": 0.8, "calendar_years": 15}
COSTS: dict[str, Any] = {"cost_per_kwh": 280, "cost_per_kw": 150}


def run() -> Iterator[Result]:
    (tariff, load), cell = commercial_site(), AgingModel.from_datasheet(**CELL)
    sizing: Any = partial(size_battery, tariff, aging=cell, workers=1, **COSTS)
    sizing(load.iloc[:200], energy_kwh=100, power_kw=50)  # compiles
    seconds, ours = timed(partial(sizing, load), 1)
    programme = partial(sizing_programme, tariff.on(load), years=CELL["calendar_years"], **COSTS)
    peer_seconds, (kwh, kw) = timed(programme, 1)
    detail = f"{seconds:.0f} s against {peer_seconds:.0f} s"
    yield Result("Sizing, time over that of one LP", seconds / peer_seconds, "×", detail)

    best = ours.nearest
    for name, size in (("ours", best.iloc[:2]), ("the LP's", (kwh, kw))):
        one = sizing(load, **dict(zip(("energy_kwh", "power_kw"), size, strict=True)))
        row, ceiling = one.nearest, one.ceiling.net_present_value
        detail = f"{row.energy_kwh:.0f} kWh, {row.power_kw:.0f} kW; {ceiling:,.0f} with foresight"
        yield Result(f"Net present value, {name}", row.net_present_value / 1000, "k", detail)

    factors = 2 ** np.linspace(-1, 1, 5)
    grid = sizing(load, energy_kwh=best.energy_kwh * factors, power_kw=best.power_kw * factors)
    lost = (grid.table.net_present_value.max() - best.net_present_value) / best.investment
    detail = "of the investment; 25 sizes from half to twice ours"
    yield Result("Value below the best of a grid", 100 * lost, "%", detail, at_most=0.5)
