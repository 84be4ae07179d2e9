"""The tables of notebook 02, those that its claims are judged from, and its assumptions."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dispatch import figures
from dispatch.params import Params
from storagelab import Schedule
from storagelab.core.checks import Floats
from storagelab.models.aging import daily_aging_cost
from storagelab.models.plant import Plant
from storagelab.report.results import Report
from storagelab.studies.dispatch.problem import BatteryProblem

Variant = tuple[str, str]  # its name and its kind
SITING_UNITS = {"saving": "%", "hours_outside": "h"}


def siting_variants(report: Report, rows: Mapping[Variant, Mapping[str, float]]) -> None:
    report.table(
        pd.DataFrame(rows.values(), pd.MultiIndex.from_tuples(rows, names=["reading", "kind"])),
        "siting_readings",
        "The bus of least losses, their saving against the worst bus, and the hours outside "
        "0.95–1.05 pu over all sites.",
        3,
        units=SITING_UNITS,
    )


def siting_shuffles(report: Report, resitings: pd.DataFrame) -> None:
    report.keep(
        resitings,
        "siting_shuffles",
        f"Over {len(resitings)} shuffles, {resitings.best_bus.nunique()} different buses are "
        "best, and "
        f"the saving runs from {resitings.saving.min():.0f}% to {resitings.saving.max():.0f}%.",
        units=SITING_UNITS,
    )


def month(
    report: Report,
    problem: BatteryProblem,
    best: Schedule,
    genetic: Schedule,
    rough_kw: Mapping[int, Floats],
    rough: Mapping[int, Schedule],
) -> int:
    """Tables 2.1 and 2.2, and the saving by roughness. Returns the roughness that fits them."""
    deviation, fine, days = problem.deviation_kw, problem.fine, len(problem.deviation_kw) // 24
    no_battery = fine(deviation).sum()
    curve = pd.DataFrame(
        {
            "left_mwh": [
                abs(rough_kw[hours] + s.power_kw).sum() / 1000 for hours, s in rough.items()
            ],
            "saving": [100 - 100 * s.total_cost / no_battery for s in rough.values()],
        },
        pd.Index(rough, name="hours_shuffled"),
    )
    costs = (
        report.published("table_2.1").set_index("item").cost_eur.astype(float).to_frame("thesis")
    )
    energy = report.published("table_2.2").set_index("item").set_axis(["thesis"], axis=1)
    left_share = energy.thesis.iloc[0] / energy.thesis.iloc[1]
    fitted = (curve.left_mwh - left_share * abs(deviation).sum() / 1000).abs().idxmin()

    schedules = {
        "best schedule": best,
        "genetic algorithm": genetic,
        "hours shuffled": rough[fitted],
    }
    for name, s in schedules.items():
        costs[name] = [s.fine_cost, s.calendar_cost, s.cycling_cost, no_battery]
        before = rough_kw[fitted] if name == "hours shuffled" else deviation
        energy[name] = np.abs([before + s.power_kw, before]).sum(axis=1) / 1000
    costs.loc["Total with the battery"] = costs.iloc[:3].sum()
    costs.loc["Saving"] = costs.iloc[3] - costs.iloc[4]
    saving, aging = 100 * costs.iloc[5] / costs.iloc[3], costs.iloc[1:3].sum() / costs.iloc[4]
    columns = list(costs if report.about_paper else schedules)
    caption = (
        f"Costs over {days} days. The best schedule saves {saving['best schedule']:.1f}%, and "
        f"aging is {aging['best schedule']:.1%} of its total. The last column has {fitted} hours a "
        "day shuffled"
    )
    caption += report.versus(", calibrated to Table 2.2") + "."
    report.table(costs[columns], "table_2.1_monthly_costs", caption, 3, units="€")
    report.table(
        energy[columns], "table_2.2_monthly_deviation", "Energy off the promise.", 3, units="MWh"
    )
    figures.roughness(report, curve, (energy.thesis.iloc[0], saving["thesis"]))
    return fitted


def convergence_variants(report: Report, searches: Mapping[Variant, pd.DataFrame]) -> None:
    ends = pd.concat(searches, names=["reading", "kind"]).groupby(
        ["reading", "kind", "fine"], sort=False
    )
    spreads = (100 * ends.cost.std() / ends.cost.mean()).unstack(sort=False)
    report.table(
        spreads,
        "convergence_readings",
        "The spread of the final cost, as a share of its mean.",
        2,
        units="%",
    )


def month_variants(
    report: Report, problem: BatteryProblem, best: Schedule, rough_kw: Floats, rough: Schedule
) -> None:
    deviation, fine, battery = problem.deviation_kw, problem.fine, problem.battery
    idle, usable = problem.settle(np.zeros_like(deviation)), battery.max_soc - battery.min_soc

    def hour_by_hour(before_kw: Floats, s: Schedule) -> pd.DataFrame:
        aging = daily_aging_cost(s.soc, battery).sum(axis=1).to_numpy()
        table = {"day": np.arange(len(before_kw)) // 24, "before_kw": before_kw}
        table |= {"battery_kw": s.power_kw, "full_cycles": abs(np.diff(s.soc)) / 2 / usable}
        table |= {"fine_before": fine(before_kw), "fine": fine(before_kw + s.power_kw)}
        table |= {"aging": aging.repeat(24) / 24}
        return pd.DataFrame(table).assign(calendar=s.calendar_cost / len(before_kw))

    months = {
        ("main case", "main"): hour_by_hour(deviation, best),
        ("an idle battery", "off"): hour_by_hour(deviation, idle),
        ("rougher hours", "calibrated"): hour_by_hour(rough_kw, rough),
    }
    months = pd.concat(months, names=["reading", "kind", "hour"]).round(3)
    caption = "The month's schedules, with aging spread over the hours."
    units = {"fine*|aging|calendar": "€", "full_cycles": "cycles"}
    report.keep(months, "month_readings", caption, units=units)


def search_variants(
    report: Report, problem: BatteryProblem, best: Schedule, ways: Mapping[Variant, Floats]
) -> None:
    above = {
        way: 100 * (problem.settle(kw).total_cost / best.total_cost - 1) for way, kw in ways.items()
    }
    above = pd.Series(above, name="excess_percent").rename_axis(["reading", "kind"])
    report.keep(
        above, "search_readings", "How far each search of the month ends above the best cost."
    )


def assumptions(
    report: Report,
    params: Params,
    plant: Plant,
    problem: BatteryProblem,
    best: Schedule,
    best_bus: int,
) -> None:
    p, fine, battery = params.dispatch, problem.fine, problem.battery
    search = p.search
    with_battery = plant.flow_with(best_bus, best.power_kw).substation_kw
    neglected = fine(with_battery - plant.target_kw).sum() / best.fine_cost - 1
    cut = params.plant.industrial_above_kw
    report.assumptions(
        {
            "Loads": (
                f"Shipped: SimBench households, {params.plant.homes_per_bus} a bus. Your own: "
                "spread "
                "as the nominal loads are. Each bus keeps its power factor."
            ),
            "Industrial loads": (
                f"A shipped feeder loses its loads above {cut:g} kW." if cut else "None is removed."
            ),
            "Wind and sun": "Ontario's, from IESO."
            if params.plant.source
            else "As params.yaml has them.",
            "Generators": "Sites and sizes are our choice, drawn in Fig. 2.2; unity power factor.",
            "Size of the plant": (
                f"If shipped, scaled to {p.deviation_mwh_per_day:g} MWh of deviation a day."
            ),
            "Aging parameters": "Those of Xu et al. (2018) for an LMO cell, at a constant 25 °C.",
            "Efficiency": (
                f"{battery.charge_efficiency:.0%} in, {battery.discharge_efficiency:.0%} out."
            ),
            "Charge": f"{battery.initial_soc:.0%} at the start; free at the end.",
            "Exponential fine": f"The deviation is divided by {p.exponential_scale_kw:g} kW.",
            "Losses in the fine": "They count. The battery's change to them is left out of the "
            f"month, whose fines it would move by {neglected:+.1%}, but not of the tight-feeder "
            "case.",
            "Population": f"{search.population} schedules. The two rates apply to each child.",
            "Operators": "Tournaments; line and splice crossover; mutation of one stretch of "
            "hours.",
            "Stop": f"The best cost gains under {search.tolerance:.0%} in {search.patience} "
            "rounds.",
            "Network limits": "0.95–1.05 pu. Only the tight-feeder case has branch ratings.",
            "Starting a generator": "It may jump between off and its minimum, whatever its ramp.",
        }
    )
