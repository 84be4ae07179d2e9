"""How each claim of notebook 07 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, Reading, Tables, claim, note

Measure = Callable[[pd.DataFrame], Any]
Comparison = Callable[[pd.DataFrame, pd.DataFrame], Any]
# By the `source` of the table of instances: a variant's words and its kind.
SOLAR_VARIANTS = {
    "solar, literal generator": ("the literal solar generator, which adds energy", "post hoc"),
    "solar, half the seasons": ("half the sun's seasons", "post hoc"),
}
# This one changes two things: the wind's memory and its distribution.
PLAIN_WIND, PLAIN_WIND_WORDS = "wind, load's generator", "wind by the load's generator"


def _runs(tables: Tables) -> dict[str, pd.DataFrame]:
    """Each source's instances, all in one order."""
    table = tables["instances"]
    return {str(name): rows.reset_index(drop=True) for name, rows in table.groupby("source")}


def _solar(tables: Tables, measure: Measure) -> Finding:
    """A measure of the solar instances."""
    runs = _runs(tables)
    return Finding(
        measure(runs["solar"]),
        off={"no stores": measure(runs["solar, no stores"])},
        readings=[
            Reading(words, measure(runs[name]), kind)
            for name, (words, kind) in SOLAR_VARIANTS.items()
        ],
    )


def _wind(tables: Tables, measure: Measure) -> Finding:
    """A measure of the wind's instances."""
    runs = _runs(tables)
    return Finding(
        measure(runs["wind"]),
        off={"no stores": measure(runs["wind, no stores"])},
        readings=[Reading(PLAIN_WIND_WORDS, measure(runs[PLAIN_WIND]), changes=2)],
    )


def _versus(tables: Tables, compare: Comparison, shown: Comparison | None = None) -> Finding:
    """A comparison of the solar instances with the wind's."""
    runs = _runs(tables)
    sun, air, literal = runs["solar"], runs["wind"], runs["solar, literal generator"]
    variants = [
        Reading(words, compare(runs[name], air), kind)
        for name, (words, kind) in SOLAR_VARIANTS.items()
    ]
    variants += [
        Reading(PLAIN_WIND_WORDS, compare(sun, runs[PLAIN_WIND]), changes=2),
        Reading("the literal generator for both", compare(literal, runs[PLAIN_WIND]), changes=3),
    ]
    with np.errstate(invalid="ignore"):  # nothing over nothing has no value
        without_stores = compare(runs["solar, no stores"], runs["wind, no stores"])
    return Finding(
        compare(sun, air),
        shown(sun, air) if shown else "",
        off={"no stores": without_stores},
        readings=variants,
    )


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


@claim(evidence="readings_compared")
def equal_energy(tables: Tables) -> float:
    made = tables["readings_compared"].set_index("source")["generation (MW)"]
    return made["solar"] / made["wind"]


@claim(evidence="fig_4.1_hourly_means")
def noon_peak(tables: Tables) -> float:
    daily = tables["fig_4.1_hourly_means"].query("by == 'hour'")
    return (daily.solar / daily.load)[daily.solar.idxmax()]


# Solar


@claim(evidence="fig_4.10_battery_investment")
def battery_built(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: 90 * _builds(rows, "battery").mean())


@claim(evidence="fig_4.11_hydro_investment")
def hydro_built(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: 90 * _builds(rows, "hydro").mean())


@claim(evidence="fig_4.5_storage_energy")
def both_built(tables: Tables) -> Finding:
    return _solar(tables, lambda rows: 90 * _builds(rows, "both").mean())


@claim(evidence="fig_4.10_battery_investment")
def battery_when_cheapest(tables: Tables) -> Finding:
    lowest = _by_price(tables, "battery")[0]
    return _solar(
        tables, lambda rows: (rows.battery_price[_builds(rows, "battery")] == lowest).mean() > 0.5
    )


@claim(evidence="fig_4.8_total_cost")
def dearest_instance(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        dearest = rows.loc[rows.total.idxmax(), ["built", "hydro_price", "mile"]]
        return list(dearest) == ["hydro", _by_price(tables, "hydro")[-1], rows.mile.max()]

    return _solar(tables, holds)


@claim(evidence="fig_4.8_total_cost")
def cheapest_instance(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        cheapest = rows.loc[rows.total.idxmin(), ["built", "battery_price", "om"]]
        return list(cheapest) == ["battery", _by_price(tables, "battery")[0], rows.om.min()]

    sun, found = _runs(tables)["solar"], _solar(tables, holds)
    extra = sun.total[sun.built == "battery"].min() / sun.total.min() - 1
    if found.value or np.isnan(extra):
        return found
    near = f"The cheapest with a battery alone costs at most {np.ceil(100 * extra):.0f}% more."
    return replace(found, note=near)


@claim(evidence="fig_4.2_diesel_vs_total_cost")
def diesel_unrelated(tables: Tables) -> Finding:
    found = _solar(tables, lambda rows: _link(rows, "diesel", "total"))
    return replace(found, off={"wind for sun": _link(_runs(tables)["wind"], "diesel", "total")})


@claim(evidence="fig_4.3_energy_vs_total_cost")
def energy_unrelated(tables: Tables) -> Finding:
    found = _solar(tables, lambda rows: _link(rows, "storage_mwh", "total"))
    wind = _link(_runs(tables)["wind"], "storage_mwh", "total")
    return replace(found, off={"wind for sun": wind})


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
    return _solar(
        tables, lambda rows: _link(rows[rows.built == "hydro"], "hydro_mwh", "diesel") < 0
    )


# Sun against wind


@claim(evidence="fig_4.8_total_cost")
def always_cheaper(tables: Tables) -> Finding:
    def cheaper(sun: pd.DataFrame, air: pd.DataFrame) -> pd.Series:
        return (sun.total < air.total) & (sun.diesel < air.diesel)

    return _versus(tables, lambda *pair: cheaper(*pair).all(), lambda *pair: _count(cheaper(*pair)))


@claim(evidence="table_4.2_solar_and_wind_costs")
def solar_saving(tables: Tables) -> Finding:
    found = _versus(tables, lambda sun, air: _saving(sun, air, "total"))
    return replace(
        found,
        note="The saving depends strongly on the sun's seasons and on how its errors are drawn. "
        "Our sun is a stand-in, and Menorca's series is not in our copy of the text. Our wind "
        "costs more than Table 4.2's too.",
    )


@claim(evidence="table_4.2_solar_and_wind_costs")
def diesel_saving(tables: Tables) -> Finding:
    return _versus(tables, lambda sun, air: _saving(sun, air, "diesel"))


@claim(evidence="fig_4.5_storage_energy")
def wind_more_energy(tables: Tables) -> Finding:
    return _versus(
        tables,
        lambda sun, air: (air.storage_mwh > sun.storage_mwh).mean() > 0.5,
        lambda sun, air: _count(air.storage_mwh > sun.storage_mwh),
    )


@claim(evidence="fig_4.6_storage_power")
def solar_needs_power(tables: Tables) -> Finding:
    return _versus(
        tables,
        lambda sun, air: (sun.storage_mw > air.storage_mw).mean() > 0.5,
        lambda sun, air: _count(sun.storage_mw > air.storage_mw),
    )


@claim(evidence="fig_4.6_storage_power")
def solar_more_power(tables: Tables) -> Finding:
    return _versus(tables, lambda sun, air: sun.storage_mw.mean() / air.storage_mw.mean())


@claim(evidence="table_4.1_solar_costs")
def site_matters_more(tables: Tables) -> Finding:
    return _versus(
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
    found = _wind(tables, lambda rows: rows.total.mean())
    return replace(found, note="The thesis's own Table 2.3 has $2,304,796 at this load.")


@claim(evidence="table_4.2_solar_and_wind_costs")
def wind_diesel_share(tables: Tables) -> Finding:
    return _wind(tables, lambda rows: rows.diesel.mean() / rows.total.mean())


@claim(evidence="fig_4.10_battery_investment")
def wind_battery_built(tables: Tables) -> Finding:
    return _wind(tables, lambda rows: 90 * _builds(rows, "battery").mean())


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

    return _versus(tables, lambda *pair: higher(*pair).mean() > 0.8)


@claim(evidence="fig_4.12_storage_investment")
def storage_investment(tables: Tables) -> Finding:
    return _versus(tables, lambda sun, air: (sun.storage > air.storage).mean() > 0.5)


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
def printed_totals(tables: Tables) -> pd.Series:
    return tables.published("table_4.2").set_index("cost").iloc[:6].sum()


@claim(evidence="table_4.2_solar_and_wind_costs")
def printed_savings(tables: Tables) -> pd.Series:
    table = tables.published("table_4.2").set_index("cost")
    return (100 * (1 - table.solar / table.wind))[["Total", "Diesel"]]


@note("Sevgen 2021, Tables 2.3 and 4.2", evidence="table_4.2_solar_and_wind_costs")
def printed_wind(tables: Tables) -> str:
    sun, wind = tables.published("table_4.2").set_index("cost").loc["Total"]
    chapter_2 = 2_304_796  # Table 2.3, moderate load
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
