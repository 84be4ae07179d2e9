"""Power flow, aging cost and `schedule_battery`."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import rainflow
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

from benchmarks.measure import Result, timed
from benchmarks.peers import GridModel
from storagelab import Battery, Fine, aging_cost, power_flow, read_feeder, schedule_battery
from storagelab.core.checks import Floats
from storagelab.inputs.params import load_params
from storagelab.inputs.shipped import shipped_series
from storagelab.models.plant import build_plant, calibration
from storagelab.studies.dispatch.mpopf import Mpopf


def shipped_deviation() -> tuple[Floats, Floats]:
    """Notebook 02's month with all of the feeder's loads, and the same plant's whole year."""
    params = load_params()
    households = shipped_series("households").resample("h").mean()
    renewables = shipped_series("renewables").resample("h").mean()
    sites = [
        (site.bus, site.rated_kw * renewables[site.profile]) for site in params.plant.generators
    ]
    rng = np.random.default_rng(params.seed)
    year = build_plant(read_feeder("case69"), households, sites, params.plant.homes_per_bus, rng)
    year = year.scaled(calibration(70.2, year.hours(91 * 24, 720)))
    return year.hours(91 * 24, 720).deviation_kw, year.deviation_kw[:8760]


def _power_flow() -> Result:
    feeder = read_feeder("case69")
    share = np.random.default_rng(0).uniform(0.2, 1.2, (50_000, len(feeder.buses)))
    p_kw, q_kvar = share * feeder.p_kw, share * feeder.q_kvar
    ours, flow = timed(lambda: power_flow(feeder, p_kw, q_kvar, tolerance_pu=1e-8, flows=False), 7)
    solve = partial(GridModel(feeder).solve, p_kw, q_kvar, error_tolerance=1e-8)
    peers = {
        method: timed(partial(solve, method, {"node": ["u_pu"]}))
        for method in ("newton_raphson", "iterative_current")
    }
    method = min(peers, key=lambda name: peers[name][0])
    theirs, result = peers[method]
    apart = np.abs(result["node"]["u_pu"] - flow.voltage_pu).max()
    detail = f"{ours:.3f} s against {theirs:.2f} s ({method}); voltages within {apart:.0e} pu"
    return Result("Power flow against power-grid-model", theirs / ours, "×", detail, at_least=30)


def _aging(name: str, soc: Floats, battery: Battery) -> Result:
    as_list = soc.tolist()  # the peer is faster on a list
    ours = timed(lambda: [aging_cost(soc, battery) for _ in range(1000)], 7)[0]
    theirs = timed(lambda: [rainflow.count_cycles(as_list) for _ in range(1000)])[0]
    detail = f"{1000 * ours:.1f} µs against {1000 * theirs:.0f} µs"
    return Result(f"Aging cost against `rainflow`, {name}", theirs / ours, "×", detail, at_least=15)


class _StockProblem(Problem):
    """The month for pymoo's default GA, scored by our compiled cost within the limits."""

    def __init__(self, month: Mpopf) -> None:
        rated = month.batteries[0].power_kw
        super().__init__(n_var=len(month.deviation_kw), n_obj=1, xl=-rated, xu=rated)
        self.month = month

    def _evaluate(self, x: Floats, out: dict[str, Floats], *args: Any, **kwargs: Any) -> None:
        out["F"] = self.month.score(self.month.repair(x))[0]


def run() -> Iterator[Result]:
    yield _power_flow()

    month, year = shipped_deviation()
    battery, fine = Battery(300, 300), Fine.averaging("quadratic", 150, month)
    ours, best = timed(lambda: schedule_battery(month, battery, fine))
    problem = Mpopf(month, fine, [battery])
    candidate = problem.sample(1, np.random.default_rng(0))[0]
    yield _aging("a GA's candidate", battery.soc(candidate), battery)
    yield _aging("the best schedule", best.soc, battery)

    stock = partial(minimize, _StockProblem(problem), GA(), ("n_gen", 1000), seed=1)
    theirs, found = timed(stock, 1)
    name, detail = "`schedule_battery` against the stock GA", f"{ours:.2f} s against {theirs:.0f} s"
    yield Result(f"{name}, speed", theirs / ours, "×", detail, at_least=2)
    detail = f"€{best.total_cost:,.0f} against €{found.F[0]:,.0f}"
    yield Result(f"{name}, cost", best.total_cost / found.F[0], "×", detail, at_most=1)
    detail = f"lower bound €{best.lower_bound:,.0f}"
    yield Result("`schedule_battery`, gap to its bound", 100 * best.gap, "%", detail, at_most=5)
    longer, whole = timed(lambda: schedule_battery(year, battery, fine))
    detail = f"{longer:.1f} s, gap {whole.gap:.1%}"
    yield Result("`schedule_battery`, year against month", longer / ours, "×", detail, at_most=15)
