"""A toy call of each compiled method, in the order in which the notebooks need them.

`python -m storagelab.rehearsal` leaves all their machine code in the cache.
"""

import numpy as np
import pandas as pd

import storagelab as lab
from storagelab.files import write_file
from storagelab.imports import collect_garbage_seldom
from storagelab.models.generator import Generator
from storagelab.models.plant import metered_plant
from storagelab.models.scenarios import MarkovChain, calendar
from storagelab.pipeline.ahead import mark_of_completion
from storagelab.solve.genetic import GeneticSettings
from storagelab.studies.dispatch.mpopf import Mpopf
from storagelab.studies.island.sizing import run_island
from storagelab.studies.placement.problem import PlacementProblem
from storagelab.studies.placement.schemes import Scenario
from storagelab.studies.realtime.control import Controller
from storagelab.studies.siting import VoltageSupport


def rehearse() -> None:
    rng, wave = np.random.default_rng(0), 1 + np.sin(np.arange(96) / 4)
    battery, fine, search = lab.Battery(2, 1, 9), lab.Fine("quadratic", 1), GeneticSettings(4, 2)
    feeder = lab.read_feeder("case33")
    plant = metered_plant(feeder, 1000 * wave)

    lab.count_cycles(wave)
    lab.aging_cost(wave / 2, battery)
    plant.flow_with(2, wave)
    Mpopf(wave, fine, [battery], [Generator(0, 1, 1, 1, 1)]).solve(rng, search)
    lab.schedule_battery(wave - 1, battery, fine)
    Controller(battery, fine, search).run(wave.reshape(-1, 6), rng)
    VoltageSupport(100).operate(plant, 2, wave)

    time = calendar()
    MarkovChain.fit(pd.Series(np.resize(wave, len(time)), time)).sample(1, time, rng)
    for hydro_mwh in (0, 1):
        design = lab.Design(1, 1, hydro_mwh, 1, 2, 2)
        run_island(wave, np.ones(96), lab.IslandCosts(1, 1, 1, 1), design)
    unit = lab.Unit("a", 4, 20, min_mw=1, lead_hours=1)
    grid = lab.Grid(("a", "b"), (lab.Line("a", "b", 1),), (unit,))
    period = np.outer([0, 1], wave), np.ones((2, 96))
    lab.size_grid(grid, [period], lab.GridRules({"store": lab.Store(1, 1, 0, 0.9)}))
    PlacementProblem(feeder, Scenario("toy", "toy", wave / 2, wave, wave)).score(np.ones(32))


if __name__ == "__main__":
    mark = mark_of_completion()  # of the code as it was loaded
    collect_garbage_seldom()
    rehearse()
    write_file(mark, b"")
