"""Another processor adds up in another order. No search may take another path for that."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_info

from storagelab import (
    Battery,
    Fine,
    IslandCosts,
    read_feeder,
    schedule_battery,
    size_grid,
    size_island,
)
from storagelab.core.workspace import template
from storagelab.models.aging import daily_aging_cost
from storagelab.models.forecast import rolling_forecast
from storagelab.models.plant import build_plant
from storagelab.studies.placement.problem import PlacementProblem
from storagelab.studies.placement.schemes import Scenario
from storagelab.studies.placement.search import SearchSettings, search_placements
from tests.studies.grid.test_grid import instance
from tests.studies.test_island import weather
from tests.studies.test_placement import FEEDER, LOAD


def answers():
    rng = np.random.default_rng(0)
    generation, demand = np.round(weather(rng, 4, 300), 3)  # a sine's last digit may differ
    island = size_island(generation, demand, IslandCosts(12, 12, 3, 50).for_hours(300))
    grid, period, rules = instance(2, 100)
    homes = rng.gamma(2, size=(840, 30)).cumsum(axis=0) % 7 + 1
    plant = build_plant(read_feeder("case33"), homes, [], 20, rng)
    battery, deviation = Battery(60, 60), plant.deviation_kw[:240]
    schedule = schedule_battery(deviation, battery, Fine.averaging("quadratic", 900, deviation))
    day = Scenario("B", "test", *np.round([LOAD, 50 * LOAD, LOAD], 3))
    placed = search_placements(PlacementProblem(FEEDER, day), rng, SearchSettings(60, 10))
    assert island.battery_mwh > 0 < island.hydro_mwh
    return {
        "island": list(island.design),
        "grid": size_grid(grid, [period], replace(rules, cyclic=True)).design.sizes.tolist(),
        "placements": placed.front.placements.sum(axis=0).tolist(),
        "days": daily_aging_cost(schedule.soc, battery).cycling.tolist(),
        "forecast": rolling_forecast(plant.flow.substation_kw, refit_days=14).ahead_kw[-1].tolist(),
        "kernels": sorted({pool.get("architecture", "") for pool in threadpool_info()}),
    }


def test_the_searches_end_at_the_same_answers():
    ours = answers()
    code = f"import json, {__name__} as test; print(json.dumps(test.answers()))"
    older = {**os.environ, "OPENBLAS_CORETYPE": "Nehalem"}
    older["PYTHONPATH"] = os.pathsep.join(sys.path)
    older["NPY_DISABLE_CPU_FEATURES"] = " ".join(np._core._multiarray_umath.__cpu_dispatch__)
    theirs = json.loads(
        subprocess.check_output([sys.executable, "-c", code], cwd=template(), env=older)
    )
    if ours.pop("kernels") == theirs.pop("kernels"):
        pytest.skip("this BLAS cannot act as another processor's")
    days = theirs.pop("days")
    assert ours.pop("days") == pytest.approx(days, abs=0.02 * max(days))
    for name, values in ours.items():
        assert values == pytest.approx(theirs[name], rel=1e-9), name


def test_equal_peaks_share_out_the_days_aging_alike_whatever_their_last_digit():
    soc = np.interp(range(73), [0, 6, 18, 30, 42, 54, 72], [0.5, 0.1, 0.9, 0.4, 0.9, 0.1, 0.5])
    nudged = [soc + np.eye(73)[18] * noise for noise in (0, 1e-15, -1e-15)]
    exact, *others = (daily_aging_cost(path, Battery(100, 100)).cycling for path in nudged)
    for other in others:
        assert list(other) == pytest.approx(list(exact))
