"""How each claim of notebook 02 follows from its saved tables."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, MainResults, Tables, claim, note, paragraph

COSTS, DEVIATION = "table_2.1_monthly_costs", "table_2.2_monthly_deviation"
LOSSES, ON_FEEDER = "fig_2.4_losses_by_bus", "fig_2.5_losses_on_feeder"
SHAPES = ["linear", "quadratic", "cubic", "exponential"]
OUR_OPERATORS = "The thesis gives the rates of crossover and mutation. The operators are ours."


def month(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    return tables.across("month_readings", measure, **more)


def main_month(tables: Tables) -> pd.DataFrame:
    return tables["month_readings"].query("kind == 'main'")


def gain(hours: pd.DataFrame) -> float:
    return (hours.fine_before - hours.fine - hours.aging).sum()


def left_kw(hours: pd.DataFrame) -> pd.Series:
    return (hours.before_kw + hours.battery_kw).abs()


def usual_days(hours: pd.DataFrame, paid: list[str]) -> Any:
    """The 10th and 90th percentile of the daily cut in cost, if the columns `paid` are paid."""
    days = hours.groupby("day")[["fine_before", *paid]].sum()
    return 100 * np.quantile(1 - days[paid].sum(axis=1) / days.fine_before, [0.1, 0.9])


def printed(tables: Tables) -> pd.Series:
    return tables.published("table_2.1").set_index("item").cost_eur


def search_savings(tables: Tables) -> pd.Series:
    """The share of the month's cost that each genetic search saves, by variant."""
    hours, excess = main_month(tables), tables["search_readings"].set_index("reading")
    return 1 - (1 - gain(hours) / hours.fine_before.sum()) * (1 + excess.excess_percent / 100)


def saves(share: float) -> str:
    return f"{'saves' if share > 0 else 'loses'} {abs(share):.0%}"


# The plant


@claim(evidence=DEVIATION)
def deviation_without(tables: Tables) -> float:
    return main_month(tables).before_kw.abs().sum() / 1000


@claim(evidence=COSTS)
def fines_without(tables: Tables) -> float:
    return main_month(tables).fine_before.sum()


@claim(evidence="fig_2.3_fine_shapes")
def largest_deviation(tables: Tables) -> Finding:
    remark = "Our plant is scaled to the thesis's mean deviation, not to its extremes."
    return Finding(main_month(tables).before_kw.abs().max(), note=remark)


# The battery's site


@claim(evidence="siting_readings")
def limits_hold(tables: Tables) -> Finding:
    outside = tables["siting_readings"].hours_outside[0]
    shown = f"{outside} hours outside 0.95–1.05 pu"
    return tables.across("siting_readings", lambda row: row.hours_outside[0] == 0, shown=shown)


@claim(evidence=LOSSES, also=[ON_FEEDER])
def best_bus(tables: Tables) -> Finding:
    shuffles, losses = tables["siting_shuffles"].best_bus, tables[LOSSES].set_index("bus").loss_kwh
    [moved] = tables["siting_readings"].query("kind == 'post hoc'").best_bus
    return tables.across(
        "siting_readings",
        lambda row: row.best_bus[0] == 11,
        shown=f"bus {losses.idxmin()} ({moved} with the generation spread out)",
        explanation=f"Bus 11 loses {losses[11] / losses.min() - 1:.1%} more than the best.",
        note="The generators' sites are ours, for the thesis's are in papers that we lack. With "
        f"loads and generators at random buses, {shuffles.nunique()} different buses are best in "
        f"{len(shuffles)} tries.",
    )


@claim(evidence=LOSSES)
def placement_saving(tables: Tables) -> Finding:
    return tables.across("siting_readings", lambda row: row.saving[0])


# The month


@claim(evidence=COSTS)
def calendar(tables: Tables) -> Finding:
    return month(tables, lambda hours: hours.calendar.sum())


@claim(evidence=COSTS)
def cycling(tables: Tables) -> Finding:
    return month(tables, lambda hours: round((hours.aging - hours.calendar).sum()))


@claim(evidence=DEVIATION)
def deviation_with(tables: Tables) -> Finding:
    return month(
        tables,
        lambda hours: (hours.before_kw.abs() - left_kw(hours)).sum() / 1000,
        note="The roughness is calibrated on this number.",
    )


@claim(evidence=COSTS)
def battery_pays(tables: Tables) -> Finding:
    ours, theirs = (
        gain(main_month(tables)),
        printed(tables).iloc[3] - printed(tables).iloc[:3].sum(),
    )
    shown = f"{'saves' if ours > 0 else 'loses'} €{abs(round(ours, -1)):,.0f}"
    return month(
        tables,
        lambda hours: gain(hours) > 0,
        shown=shown,
        ratio=round(ours / theirs, 2),
        note=f"Only the sign is tested: the saving is {ours / theirs:.0%} of the published one. "
        "It is that of our optimiser. The thesis's genetic algorithm, with our operators, "
        f"{saves(search_savings(tables)['main case'])}.",
    )


@claim(evidence=COSTS)
def fine_cut(tables: Tables) -> Finding:
    return month(tables, lambda hours: 100 - 100 * hours.fine.sum() / hours.fine_before.sum())


@claim(evidence=COSTS)
def saving(tables: Tables) -> Finding:
    return month(tables, lambda hours: 100 * gain(hours) / hours.fine_before.sum())


@claim(evidence="fig_2.8_daily_costs")
def daily_fine_cut(tables: Tables) -> Finding:
    return month(tables, lambda hours: usual_days(hours, ["fine"]))


@claim(evidence="fig_2.8_daily_costs")
def daily_saving(tables: Tables) -> Finding:
    return month(tables, lambda hours: usual_days(hours, ["fine", "aging"]))


@claim(evidence=COSTS)
def aging_share(tables: Tables) -> Finding:
    return month(tables, lambda hours: 100 * hours.aging.sum() / (hours.aging + hours.fine).sum())


@claim(evidence="fig_2.7_stored_energy")
def daily_cycles(tables: Tables) -> Finding:
    return month(tables, lambda hours: hours.groupby("day").full_cycles.sum().agg(["min", "max"]))


@claim(evidence="fig_2.6_substation_power")
def peak_cut(tables: Tables) -> Finding:
    def cut(hours: pd.DataFrame) -> float:
        size = hours.before_kw.abs()
        peaks = size >= size.quantile(0.98)
        return 100 - 100 * left_kw(hours)[peaks].sum() / size[peaks].sum()

    return month(tables, cut)


@claim(evidence="fig_2.6_substation_power")
def small_ignored(tables: Tables) -> Finding:
    def idling(hours: pd.DataFrame) -> tuple[float, float]:
        size = hours.before_kw.abs()
        idle = hours.battery_kw.abs() < 0.01 * tables.params.dispatch.battery.power_kw
        return idle[size <= size.quantile(0.25)].mean(), idle[size >= size.quantile(0.75)].mean()

    words = "idle in {:.0%} of the calmest quarter of hours and {:.0%} of the wildest"
    shown = words.format(*idling(main_month(tables)))
    return month(tables, lambda hours: idling(hours)[0] > 0.5 > idling(hours)[1], shown=shown)


# The search


def spreads(tables: Tables, measure: Callable[[pd.Series], Any], **more: Any) -> Finding:
    return tables.across("convergence_readings", lambda row: measure(row.loc[0, SHAPES]), **more)


@claim(evidence="fig_2.9_convergence")
def convergence(tables: Tables) -> Finding:
    remark = "The thesis does not define its error. Runs that agree need not be near the optimum."
    return spreads(tables, lambda spread: [spread.min(), spread.max()], note=remark)


@claim(evidence="fig_2.9_convergence")
def convergence_cubic(tables: Tables) -> Finding:
    return spreads(tables, lambda spread: spread.cubic, note=OUR_OPERATORS)


@claim(evidence="fig_2.9_convergence")
def convergence_exponential(tables: Tables) -> Finding:
    return spreads(tables, lambda spread: spread.exponential, note=OUR_OPERATORS)


@claim(evidence="fig_2.9_convergence")
def convergence_order(tables: Tables) -> Finding:
    order = tables["convergence_readings"].loc[0, SHAPES].sort_values(kind="stable").index
    return spreads(
        tables,
        lambda spread: spread[SHAPES[2:]].max() < spread[SHAPES[:2]].min(),
        shown=" < ".join(order),
        note=OUR_OPERATORS,
    )


@claim(evidence="methods_compared")
def month_optimised(tables: Tables) -> Finding:
    saved = search_savings(tables)
    others = tables["search_readings"].query("kind == 'post hoc'").reading
    return tables.across(
        "search_readings",
        lambda row: saved[row.reading[0]] > 0,
        shown=f"{saves(saved['main case'])} with our operators",
        inconclusive="The thesis does not give its crossover and mutation operators, and the "
        "weakness may be that of ours.",
        note=" ".join(f"With {variant} it {saves(saved[variant])}." for variant in others),
    )


# The thesis against itself


@claim(evidence=COSTS)
def printed_saving(tables: Tables) -> Finding:
    after, before = printed(tables).iloc[:3].sum(), printed(tables).iloc[3]
    low, exact, high = (100 - 100 * (after + slack) / (before - slack) for slack in (50, 0, -50))
    shown = f"{exact:.1f}% as printed; {low:.1f}% to {high:.1f}% within the rounding"
    return Finding(low <= 18.5 and high >= 17.5, shown)


@claim(evidence="aging_stresses")
def printed_temperature(tables: Tables) -> Finding:
    stress = tables["aging_stresses"]
    hot = stress.iloc[-1]
    return Finding(
        np.allclose(stress.as_printed, stress.xu),
        f"at {hot.celsius:.0f} °C that gives {hot.as_printed:.2f}, and Xu's form {hot.xu:.2f}",
        "At the reference temperature both are 1. The thesis states no other temperature, so its "
        "results need not suffer.",
    )


@note("Korjani 2019, section 2.4 and Table 2.1", evidence=COSTS)
def daily_aging(tables: Tables) -> str:
    calendar, cycling = 100 * printed(tables).iloc[1:3] / printed(tables).iloc[3]
    return (
        "The text puts each kind of aging at 10–15% of a day's fines without the battery. Over "
        f"the month the table gives {calendar:.1f}% and {cycling:.1f}%, so some days lie higher. "
        "No result rests on the daily range."
    )


@paragraph("Korjani et al. (2017) and Korjani (2019), dispatch with aging")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    saving, share = found["saving"], found["aging_share"]
    theirs = saving.on_sources.get("computed")
    beside = f" on stand-in weather and {theirs} on the paper's" if theirs else ""
    sentences = [
        found.sentence(
            "With our optimiser, a battery pays for its aging.", battery_pays="consistent"
        ),
        found.sentence(
            f"It saves {saving.computed}{beside}, not {saving.published}; aging is "
            f"{share.computed} of costs, not 40–60%.",
            saving="differs",
            aging_share="differs",
        ),
    ]
    if all(row.cause.startswith("explained") for row in (saving, share)):
        sentences.append("Briefer imbalances, once calibrated, close most of both gaps.")
    rest = ["best_bus", "convergence", "month_optimised"]
    words = "The best bus matches, and the genetic search converges and saves money"
    if beside and all(found[id].on_sources.get("verdict") == "consistent" for id in rest):
        only = dict.fromkeys(rest, "depends on the data")
        sentences.append(found.sentence(f"{words}, only on the paper's weather.", **only))
    return [*sentences, found.sentence(f"{words}.", **dict.fromkeys(rest, "consistent"))]
