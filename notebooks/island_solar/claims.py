"""How each claim of notebook 07 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from island.experiments import BUILT
from storagelab.report.judging import Finding, MainResults, Reading, Tables, claim, note, paragraph

Measure = Callable[[pd.DataFrame], Any]
Comparison = Callable[[pd.DataFrame, pd.DataFrame], Any]
MILDER_SUN = "solar, half the seasons"
# By the `source` of the table of instances: a variant's words.
SOLAR_VARIANTS = {
    "solar, literal generator": "the literal solar generator, which adds energy",
    MILDER_SUN: "half the sun's seasons",
}
# This one changes two things: the wind's memory and its distribution.
PLAIN_WIND, PLAIN_WIND_WORDS = "wind, drawn like the load", "wind drawn like the load"
WIND_IN_CHAPTER_2 = 2_304_796  # Table 2.3's total at moderate load, in $ a year
WEAK = 0.5  # our bound on a correlation that the thesis calls no relationship


def _runs(tables: Tables) -> dict[str, pd.DataFrame]:
    """Each source's instances, all in one order."""
    table = tables["instances"]
    return {str(name): rows.reset_index(drop=True) for name, rows in table.groupby("source")}


def _solar(tables: Tables, measure: Measure, shown: Measure | None = None) -> Finding:
    """A measure of the solar instances."""
    runs = _runs(tables)
    return Finding(
        measure(runs["solar"]),
        shown(runs["solar"]) if shown else "",
        readings=[Reading(words, measure(runs[name])) for name, words in SOLAR_VARIANTS.items()],
    )


def _versus(tables: Tables, compare: Comparison, shown: Comparison | None = None) -> Finding:
    """A comparison of the solar instances with the wind's."""
    runs = _runs(tables)
    sun, air = runs["solar"], runs["wind"]
    variants = [Reading(words, compare(runs[name], air)) for name, words in SOLAR_VARIANTS.items()]
    variants.append(Reading(PLAIN_WIND_WORDS, compare(sun, runs[PLAIN_WIND]), changes=2))
    return Finding(compare(sun, air), shown(sun, air) if shown else "", readings=variants)


def _main_result(tables: Tables, compare: Comparison, shown: Comparison | None = None) -> Finding:
    """`_versus`, with its control."""
    runs = _runs(tables)
    control = compare(runs["solar, no stores"], runs["wind, no stores"])
    return replace(_versus(tables, compare, shown), off={"no stores": control})


def _unrelated(tables: Tables, column: str) -> Finding:
    """Whether the solar instances' total cost hardly follows a column."""
    return _solar(
        tables,
        lambda rows: abs(_link(rows, column, "total")) <= WEAK,
        lambda rows: f"correlation {_link(rows, column, 'total'):.1f}, where we allow ±{WEAK}",
    )


def _savings_of_one_instance(tables: Tables) -> pd.Series:
    """The share of the cost that sun saves in the scenarios, and on the base year."""
    costs = tables["designs_on_the_base_year"].set_index("source")
    return (1 - costs.loc["solar"] / costs.loc["wind"])[["promised", "on the base year"]]


def _count(chosen: pd.Series) -> str:
    return f"{chosen.sum()} of {len(chosen)}"


def _builds(rows: pd.DataFrame, store: str) -> pd.Series:
    return rows.built.isin([store, "both"])


def _link(rows: pd.DataFrame, x: str, y: str) -> float:
    """A correlation; NaN if either column is constant."""
    return rows[x].corr(rows[y]) if min(rows[x].nunique(), rows[y].nunique()) > 1 else np.nan


def _by_price(tables: Tables, store: str) -> list[str]:
    prices = getattr(tables.params.island, f"{store}_prices")
    return sorted(prices, key=lambda name: prices[name].per_kwh_year)


def _site_effect(rows: pd.DataFrame, column: str) -> float:
    """A mean's relative change from the site nearest the farm to that nearest the load."""
    means = rows.groupby("mile")[column].mean()
    return means.iloc[-1] / means.iloc[0] - 1 if means.iloc[0] else np.nan


def _saving(sun: pd.DataFrame, air: pd.DataFrame, column: str) -> float:
    return 100 * (1 - sun[column].mean() / air[column].mean())


# The data


@claim(evidence="fig_4.1_hourly_means")
def noon_peak(tables: Tables) -> float:
    daily = tables["fig_4.1_hourly_means"].query("by == 'hour'")
    return (daily.solar / daily.load)[daily.solar.idxmax()]


# Solar


@claim(evidence="fig_4.10_battery_investment")
def battery_built(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: _builds(rows, "battery").sum())


@claim(evidence="fig_4.11_hydro_investment")
def hydro_built(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: _builds(rows, "hydro").sum())


@claim(evidence="fig_4.5_storage_energy")
def both_built(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: _builds(rows, "both").sum())


@claim(evidence="fig_4.10_battery_investment")
def battery_when_cheapest(tables: Tables) -> Finding:
    lowest = _by_price(tables, "battery")[0]

    def at_lowest(rows: pd.DataFrame) -> pd.Series:
        return rows.battery_price[_builds(rows, "battery")] == lowest

    return _solar(
        tables, lambda rows: at_lowest(rows).mean() > 0.5, lambda rows: _count(at_lowest(rows))
    )


@claim(evidence="fig_4.8_total_cost")
def dearest_instance(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        dearest = rows.loc[rows.total.idxmax(), ["built", "hydro_price", "mile"]]
        return list(dearest) == ["hydro", _by_price(tables, "hydro")[-1], rows.mile.max()]

    return _solar(tables, holds, lambda rows: BUILT[rows.built[rows.total.idxmax()]])


@claim(evidence="fig_4.8_total_cost")
def cheapest_instance(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        cheapest = rows.loc[rows.total.idxmin(), ["built", "battery_price", "om"]]
        return list(cheapest) == ["battery", _by_price(tables, "battery")[0], rows.om.min()]

    sun = _runs(tables)["solar"]
    found = _solar(tables, holds, lambda rows: BUILT[rows.built[rows.total.idxmin()]])
    extra = sun.total[sun.built == "battery"].min() / sun.total.min() - 1
    if found.value or np.isnan(extra):
        return found
    near = f"The cheapest with a battery alone costs at most {np.ceil(100 * extra):.0f}% more."
    return replace(found, note=near)


@claim(evidence="fig_4.2_diesel_vs_total_cost")
def diesel_unrelated(tables: Tables) -> Finding:
    return _unrelated(tables, "diesel")


@claim(evidence="fig_4.3_energy_vs_total_cost")
def energy_unrelated(tables: Tables) -> Finding:
    return _unrelated(tables, "storage_mwh")


@claim(evidence="table_4.1_solar_costs")
def solar_total(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: rows.total.mean())


@claim(evidence="table_4.1_solar_costs")
def solar_diesel(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: rows.diesel.mean())


@claim(evidence="table_4.1_solar_costs")
def solar_diesel_share(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: rows.diesel.mean() / rows.total.mean())


@claim(evidence="table_4.1_solar_costs")
def solar_battery(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: rows.battery.mean())


@claim(evidence="table_4.1_solar_costs")
def solar_hydro(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: rows.hydro.mean())


@claim(evidence="table_4.1_solar_costs")
def solar_lines(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: rows.lines.mean())


@claim(evidence="table_4.1_solar_costs")
def site_costs(tables: Tables) -> Finding:
    costs = "total", "diesel", "lines"
    return _solar(tables, lambda rows: all(_site_effect(rows, cost) > 0 for cost in costs))


@claim(evidence="fig_4.4_stores_vs_costs")
def stores_and_costs(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        return all(
            _link(rows, "battery_mwh", cost) < 0 < _link(rows, "hydro_mwh", cost)
            for cost in ("total", "diesel")
        )

    return _solar(tables, holds)


@claim(evidence="fig_4.4_stores_vs_costs")
def hydro_alone(tables: Tables) -> Finding:
    def link(rows: pd.DataFrame) -> float:
        return _link(rows[rows.built == "hydro"], "hydro_mwh", "diesel")

    return _solar(tables, lambda rows: link(rows) < 0, lambda rows: f"correlation {link(rows):.1f}")


# Sun against wind


@claim(evidence="fig_4.8_total_cost", also=["fig_4.9_diesel_cost"])
def always_cheaper(tables: Tables) -> Finding:
    def cheaper(sun: pd.DataFrame, air: pd.DataFrame) -> pd.Series:
        return (sun.total < air.total) & (sun.diesel < air.diesel)

    found = _main_result(
        tables, lambda *pair: cheaper(*pair).all(), lambda *pair: _count(cheaper(*pair))
    )
    runs, (promised, observed) = _runs(tables), _savings_of_one_instance(tables)
    return replace(
        found,
        note="Against wind drawn like the load, and not by chapter 2's chains, sun changes the "
        f"cost by {-_saving(runs['solar'], runs[PLAIN_WIND], 'total'):+.0f}%. The synthetic sun "
        "has no lasting cloud: on the base year, one instance's saving goes from "
        f"{promised:.0%} to {observed:.0%}. Neither farm's own cost is counted.",
    )


@claim(evidence="table_4.2_solar_and_wind_costs")
def solar_saving(tables: Tables) -> Finding:
    found = _main_result(tables, lambda sun, air: _saving(sun, air, "total"))
    milder = next(x.value for x in found.readings if x.change == SOLAR_VARIANTS[MILDER_SUN])
    return replace(
        found,
        explanation="The saving rests on the sun's seasons, and the thesis prints no series for "
        f"Menorca: with half our stand-in's seasonal swing it is {milder:.0f}%.",
    )


@claim(evidence="table_4.2_solar_and_wind_costs", also=["fig_4.9_diesel_cost"])
def diesel_saving(tables: Tables) -> Finding:
    return _versus(tables, lambda sun, air: _saving(sun, air, "diesel"))


@claim(evidence="fig_4.5_storage_energy")
def wind_more_energy(tables: Tables) -> Finding:
    return _main_result(
        tables,
        lambda sun, air: (air.storage_mwh > sun.storage_mwh).mean() > 0.5,
        lambda sun, air: _count(air.storage_mwh > sun.storage_mwh),
    )


@claim(evidence="fig_4.6_storage_power")
def solar_needs_power(tables: Tables) -> Finding:
    return _main_result(
        tables,
        lambda sun, air: (sun.storage_mw > air.storage_mw).mean() > 0.5,
        lambda sun, air: _count(sun.storage_mw > air.storage_mw),
    )


@claim(evidence="fig_4.6_storage_power")
def solar_more_power(tables: Tables) -> Finding:
    return _versus(tables, lambda sun, air: sun.storage_mw.mean() / air.storage_mw.mean())


@claim(evidence="table_4.1_solar_costs")
def site_matters_more(tables: Tables) -> Finding:
    return _main_result(
        tables,
        lambda sun, air: _site_effect(sun, "total") > abs(_site_effect(air, "total")),
        lambda *pair: "{:.0%} of the cost against {:.0%}".format(
            *(_site_effect(rows, "total") for rows in pair)
        ),
    )


@claim(evidence="fig_4.7_line_capacity")
def solar_more_line(tables: Tables) -> Finding:
    return _versus(
        tables,
        lambda sun, air: (sun.lines_mw > air.lines_mw).mean() > 0.8,
        lambda sun, air: _count(sun.lines_mw > air.lines_mw),
    )


@claim(evidence="table_4.2_solar_and_wind_costs")
def wind_total(tables: Tables) -> Finding:
    return Finding(
        _runs(tables)["wind"].total.mean(),
        note=f"The thesis's own Table 2.3 has ${WIND_IN_CHAPTER_2:,} at this load.",
    )


@claim(evidence="table_4.2_solar_and_wind_costs")
def wind_diesel_share(tables: Tables) -> float:
    air = _runs(tables)["wind"]
    return air.diesel.mean() / air.total.mean()


@claim(evidence="fig_4.10_battery_investment")
def wind_battery_built(tables: Tables) -> int:
    return _builds(_runs(tables)["wind"], "battery").sum()


@claim(evidence="fig_4.10_battery_investment")
def battery_in_both(tables: Tables) -> Finding:
    def holds(sun: pd.DataFrame, air: pd.DataFrame) -> bool:
        with_sun, with_wind = _builds(sun, "battery"), _builds(air, "battery")
        return with_sun[with_wind].all() and with_sun.sum() > with_wind.sum()

    return _versus(tables, holds)


@claim(evidence="fig_4.10_battery_investment")
def battery_investment(tables: Tables) -> Finding:
    return _versus(tables, lambda sun, air: sun.battery.mean() > air.battery.mean())


@claim(evidence="fig_4.11_hydro_investment")
def hydro_investment(tables: Tables) -> Finding:
    def higher(sun: pd.DataFrame, air: pd.DataFrame) -> pd.Series:
        return (sun.hydro > air.hydro)[_builds(sun, "hydro") | _builds(air, "hydro")]

    return _versus(
        tables, lambda *pair: higher(*pair).mean() > 0.8, lambda *pair: _count(higher(*pair))
    )


@claim(evidence="fig_4.12_storage_investment")
def storage_investment(tables: Tables) -> Finding:
    return _versus(
        tables,
        lambda sun, air: (sun.storage > air.storage).mean() > 0.5,
        lambda sun, air: _count(sun.storage > air.storage),
    )


@claim(evidence="table_4.2_solar_and_wind_costs")
def solar_more_om(tables: Tables) -> Finding:
    def om(rows: pd.DataFrame) -> float:
        return (rows.battery_om + rows.hydro_om).mean()

    return _versus(tables, lambda sun, air: om(sun) > om(air))


@claim(evidence="fig_4.13_line_investment")
def line_investment(tables: Tables) -> Finding:
    return _versus(
        tables,
        lambda sun, air: (sun.lines > air.lines).all(),
        lambda sun, air: _count(sun.lines > air.lines),
    )


# The thesis's own numbers


@claim(evidence="table_4.2_solar_and_wind_costs")
def printed_savings(tables: Tables) -> pd.Series:
    table = tables.published("table_4.2").set_index("cost")
    return (100 * (1 - table.solar / table.wind))[["Total", "Diesel"]]


@note("Sevgen 2021, Tables 2.3 and 4.2", evidence="table_4.2_solar_and_wind_costs")
def printed_wind(tables: Tables) -> str:
    sun, wind = tables.published("table_4.2").set_index("cost").loc["Total"]
    chapter_2 = WIND_IN_CHAPTER_2
    return (
        f"Wind at moderate load costs ${wind:,.0f} in Table 4.2 and ${chapter_2:,.0f} in Table "
        f"2.3, {1 - wind / chapter_2:.0%} less with the same load and prices. Chapter 4 does not "
        "say which wind scenarios it uses, so other ones may explain that. Against Table 2.3 the "
        f"sun would save {1 - sun / chapter_2:.0%}, not {1 - sun / wind:.0%}."
    )


@note("Sevgen 2021, sections 4.3 and 4.4.1")
def printed_hydro_count(tables: Tables) -> str:
    return (
        "Pumped hydro is built in 78 solar instances in section 4.3, as 90 − 26 + 14 confirms, and "
        "in 79 in section 4.4.1, which seems to swap sun and wind. Nothing rests on it."
    )


@note("Sevgen 2021, section 4.3")
def printed_highest(tables: Tables) -> str:
    return (
        'The instances with the cheapest battery are said to have the "highest" cost. The next '
        "sentence shows that the lowest is meant, and we judge that."
    )


@paragraph("Sevgen (2021), an island on sun")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    saving, runs = found["solar_saving"], _runs(tables)
    reverses = _saving(runs["solar"], runs[PLAIN_WIND], "total") < 0
    caveat = ", but not if wind is drawn like the load, without lasting calms" if reverses else ""
    return [
        found.sentence(
            "As published, sun needs more storage power, wind more storage energy, and with sun "
            "the site matters more.",
            solar_needs_power="consistent",
            wind_more_energy="consistent",
            site_matters_more="consistent",
        ),
        found.sentence(
            f"Sun is cheaper in {found['always_cheaper'].computed} cases{caveat}.",
            always_cheaper="consistent",
        ),
        found.sentence(
            f"The published {saving.published} saving depends on the data: our stand-in sun saves "
            f"{saving.computed} against stand-in wind, {saving.on_sources.get('computed')} against "
            "El Hierro's.",
            solar_saving="depends on the data",
        ),
        found.sentence(
            f"It saves {saving.computed}, for the published {saving.published}.",
            solar_saving="consistent",
        ),
    ]
