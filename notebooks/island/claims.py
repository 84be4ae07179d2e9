"""How each claim of notebook 05 follows from its saved tables."""

from calendar import month_name
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, Reading, Tables, claim, note

Measure = Callable[[pd.DataFrame], Any]
LOADS = ["low", "moderate", "high"]
SLIGHT = 0.05  # our bound for the thesis's "slight", "similar" and "negligible"


def _base(tables: Tables) -> pd.Series:
    return tables["base_year_statistics"].iloc[0]


def _whose(tables: Tables) -> str:
    return f"Ours is the {_base(tables).reading} year; the thesis does not name its own."


def _data(tables: Tables, column: str) -> Finding:
    """A statistic of the base year, and of any other years."""
    return tables.across(
        "base_year_statistics", lambda year: year[column].item(), note=_whose(tables)
    )


def _both(tables: Tables, measure: Measure, **more: Any) -> Finding:
    """A measure of the instances that may build both stores, in each variant."""
    return tables.across("instances", lambda t: measure(t[t.hydro_price != "none"]), **more)


def _alone(tables: Tables, measure: Measure, **more: Any) -> Finding:
    """A measure of the instances that may build only a battery, in each variant."""
    return tables.across("instances", lambda t: measure(t[t.hydro_price == "none"]), **more)


def _few_scenarios(tables: Tables) -> str:
    count = tables.params.island.scenarios
    return f"This run has {count} scenarios for the thesis's 10." if count < 10 else ""


def _main(tables: Tables) -> pd.DataFrame:
    """The main case's instances that may build both stores."""
    return tables["instances"].query("kind == 'main' and hydro_price != 'none'")


def _by_load(rows: pd.DataFrame, column: str) -> pd.Series:
    return rows.groupby("load")[column].mean()[LOADS]


def _ends(values: pd.Series) -> list[float]:
    return [values.min(), values.max()]


def _spread(rows: pd.DataFrame, column: str, by: str) -> float:
    """How far the highest group's mean lies above the lowest's; NaN if there is nothing."""
    means = rows.groupby(by)[column].mean()
    return means.max() / means.min() - 1 if means.min() > 0 else np.nan


def _link(rows: pd.DataFrame, x: str, y: str) -> float:
    """A correlation; NaN if either column is constant."""
    return rows[x].corr(rows[y]) if min(rows[x].nunique(), rows[y].nunique()) > 1 else np.nan


def _links(rows: pd.DataFrame, x: str, y: str) -> np.ndarray:
    """The correlation at each load."""
    return np.array([_link(part, x, y) for _, part in rows.groupby("load")])


def _builds(rows: pd.DataFrame, store: str) -> pd.Series:
    return rows.built.isin([store, "both"])


def _cheapest(rows: pd.DataFrame, tables: Tables, store: str) -> pd.Series:
    """Which instances have this store at its lowest price."""
    prices = getattr(tables.params.island, f"{store}_prices")
    return rows[f"{store}_price"] == min(prices, key=lambda name: prices[name].per_kwh_year)


def _first_to_last(rows: pd.DataFrame, by: str, columns: list[str]) -> pd.Series:
    means = rows.groupby(by)[columns].mean()
    return means.iloc[-1] - means.iloc[0]


def _sites(measure: Measure) -> Measure:
    """The measure, for variants that have more than one site."""
    return lambda rows: measure(rows) if rows.mile.nunique() > 1 else None


def _first_row(rows: pd.DataFrame) -> pd.Series:
    """The first prices at high load, the middle site and the highest O&M price."""
    middle = sorted(rows.mile.unique())[rows.mile.nunique() // 2]
    return rows[(rows.load == "high") & (rows.mile == middle) & (rows.om == rows.om.max())].iloc[0]


# The data, and the scenarios made from it


@claim(evidence="fig_2.8_monthly_means")
def wind_mean(tables: Tables) -> float:
    return _base(tables).wind_mw


@claim(evidence="fig_2.8_monthly_means")
def load_mean(tables: Tables) -> float:
    return _base(tables).load_mw


@claim(evidence="fig_2.3_hourly_load")
def load_peak_hour(tables: Tables) -> Finding:
    found = _data(tables, "peak_hour")
    local = Reading("the clock on summer time in summer", _base(tables).local_peak_hour)
    return replace(found, readings=[local, *found.readings])


@claim(evidence="fig_2.8_monthly_means")
def load_months(tables: Tables) -> Finding:
    columns = ["highest_month", "lowest_month"]
    return tables.across(
        "base_year_statistics",
        lambda year: year[columns].iloc[0].tolist() == [8, 12],
        shown=" and ".join(month_name[month] for month in _base(tables)[columns]),
        note=_whose(tables),
    )


@claim(evidence="fig_2.1_load_errors")
def errors_normal(tables: Tables) -> bool:
    return abs(_base(tables)["skewness"]) < 2 and abs(_base(tables)["kurtosis"]) < 7


@claim(evidence="fig_2.1_load_errors")
def error_skewness(tables: Tables) -> Finding:
    return _data(tables, "skewness")


@claim(evidence="fig_2.1_load_errors")
def error_kurtosis(tables: Tables) -> Finding:
    return _data(tables, "kurtosis")


@claim(evidence="fig_2.4_synthetic_load")
def load_follows(tables: Tables) -> Finding:
    daily = tables["fig_2.4_synthetic_load"]
    miss = (daily.synthetic / daily.base - 1).abs().max()
    return Finding(miss < 0.02, f"within {miss:.1%}")


@claim(evidence="fig_2.5_month_by_hour")
def july_wind(tables: Tables) -> Finding:
    found = _data(tables, "july_mean_peak_mw")
    single = Reading("July's highest single hour", _base(tables).july_peak_mw)
    return replace(found, readings=[single, *found.readings])


@claim(evidence="fig_2.7_wind_distribution")
def wind_states(tables: Tables) -> Finding:
    return _data(tables, "states")


@claim(evidence="base_year_statistics")
def wind_stationary(tables: Tables) -> bool:
    return _base(tables).unit_root_p < 0.05


@claim(evidence="fig_2.8_monthly_means")
def windy_months(tables: Tables) -> Finding:
    return _data(tables, "windy_months")


@claim(evidence="fig_2.6_autocorrelation")
def chain_forgets(tables: Tables) -> bool:
    memory = tables["fig_2.6_autocorrelation"].mean()
    return memory["twelve chains"] < memory["base"]


def _chains(tables: Tables) -> pd.DataFrame:
    """What each kind of chain misses by, with states of the thesis's width."""
    chains = tables["markov_chains_compared"].iloc[1::3].set_index(["chains", "order"])
    return chains[["monthly means miss (MW)", "autocorrelation misses"]]


@claim(evidence="markov_chains_compared")
def monthly_chains(tables: Tables) -> bool:
    misses = _chains(tables)
    better = (misses < misses.loc[1].min()).all(axis="columns")
    return better[12, 1]


@claim(evidence="markov_chains_compared")
def first_order(tables: Tables) -> Finding:
    miss = _chains(tables)["autocorrelation misses"][12]
    better = miss < miss[2]
    shown = f"errors of {miss[1]:.3f} and {miss[2]:.3f}"
    return Finding(better[1], shown)


# Both stores. Counts are per 675, since a variant may solve fewer instances.


@claim(evidence="fig_2.12_cost_parts")
def battery_built(tables: Tables) -> Finding:
    return _both(tables, lambda rows: 675 * _builds(rows, "battery").mean())


@claim(evidence="fig_2.12_cost_parts")
def hydro_built(tables: Tables) -> Finding:
    return _both(tables, lambda rows: 675 * _builds(rows, "hydro").mean())


@claim(evidence="fig_2.12_cost_parts")
def both_built(tables: Tables) -> Finding:
    return _both(tables, lambda rows: 675 * _builds(rows, "both").mean())


@claim(evidence="fig_2.12_cost_parts")
def always_storage(tables: Tables) -> Finding:
    return _both(tables, lambda rows: (rows.built != "none").all())


@claim(evidence="fig_2.12_cost_parts")
def battery_when_cheapest(tables: Tables) -> Finding:
    return _both(
        tables,
        lambda rows: _cheapest(rows, tables, "battery")[_builds(rows, "battery")].mean() > 0.75,
    )


@claim(evidence="fig_2.12_cost_parts")
def both_when_cheapest(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        cheapest = _cheapest(rows, tables, "battery") & _cheapest(rows, tables, "hydro")
        return (rows.built[cheapest] == "both").all()

    return _both(tables, holds)


@claim(evidence="fig_2.10_energy_vs_total_cost")
def energy_lowers_cost(tables: Tables) -> Finding:
    links = _links(_main(tables), "storage_mwh", "total")
    return _both(
        tables,
        lambda rows: _links(rows, "storage_mwh", "total").max() < 0,
        shown=f"correlation {links.mean():.2f}",
    )


@claim(evidence="fig_2.11_diesel_vs_total_cost")
def diesel_drives_cost(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _links(rows, "diesel", "total").min() > 0.9)


@claim(evidence="table_2.3_costs_by_load")
def total_costs(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _by_load(rows, "total"))


@claim(evidence="table_2.3_costs_by_load")
def diesel_costs(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _by_load(rows, "diesel"))


@claim(evidence="table_2.3_costs_by_load")
def diesel_cost_shares(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _by_load(rows, "diesel") / _by_load(rows, "total"))


@claim(evidence="table_2.3_costs_by_load")
def line_costs(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _by_load(rows, "lines"))


@claim(evidence="table_2.5_with_and_without_hydro")
def battery_investment(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.battery.mean(), note=_few_scenarios(tables))


@claim(evidence="table_2.5_with_and_without_hydro")
def hydro_investment(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.hydro.mean(), note=_few_scenarios(tables))


@claim(evidence="fig_2.14_energy_by_om")
def battery_energy(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.battery_mwh.mean(), note=_few_scenarios(tables))


@claim(evidence="fig_2.16_line_vs_stores")
def battery_power(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.battery_mw.mean())


@claim(evidence="fig_2.14_energy_by_om")
def hydro_energy(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.hydro_mwh.mean(), note=_few_scenarios(tables))


@claim(evidence="fig_2.16_line_vs_stores")
def hydro_power(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.hydro_mw.mean())


@claim(evidence="table_2.3_costs_by_load")
def load_leaves_storage(tables: Tables) -> Finding:
    main = _main(tables)
    found = _both(tables, lambda rows: _spread(rows, "storage", "load") < SLIGHT)
    control = {"diesel in place of storage": _spread(main, "diesel", "load") < SLIGHT}
    shown = f"{_spread(main, 'storage', 'load'):.0%} apart"
    return replace(found, shown=shown, off=control)


@claim(evidence="fig_2.13_costs_by_site")
def site_negligible(tables: Tables) -> Finding:
    def effect(rows: pd.DataFrame, factor: str = "mile") -> float:
        others = [rows[key] for key in ("load", "om", "battery_price", "hydro_price")]
        return _spread(
            rows[_builds(rows, "hydro").groupby(others).transform("any")], "total", factor
        )

    main = _main(tables)
    found = _both(tables, _sites(lambda rows: effect(rows) < SLIGHT))
    control = {"the store's price in place of its site": effect(main, "hydro_price") < SLIGHT}
    return replace(found, shown=f"{effect(main):.0%} of the cost", off=control)


@claim(evidence="fig_2.13_costs_by_site")
def site_costs(tables: Tables) -> Finding:
    costs = ["total", "diesel", "lines"]
    return _both(tables, _sites(lambda rows: _first_to_last(rows, "mile", costs).min() > 0))


@claim(evidence="fig_2.13_costs_by_site")
def site_stores(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        moved = _first_to_last(rows, "mile", ["battery", "hydro"])
        return moved.battery > 0 > moved.hydro

    return _both(tables, _sites(holds))


@claim(evidence="fig_2.14_energy_by_om")
def om_effect(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        dearer = _first_to_last(rows, "om", ["battery_mwh", "hydro_mwh"])
        return dearer.battery_mwh < 0 < dearer.hydro_mwh

    return _both(tables, holds)


@claim(evidence="fig_2.15_two_lines")
def first_line_larger(tables: Tables) -> Finding:
    return _both(tables, lambda rows: (rows.line1_mw > 1.001 * rows.line2_mw).mean() > 0.5)


@claim(evidence="fig_2.16_line_vs_stores")
def line_follows_stores(tables: Tables) -> Finding:
    return _both(
        tables,
        lambda rows: (
            _link(rows, "battery_mwh", "line1_mw") < 0 < _link(rows, "hydro_mwh", "line1_mw")
        ),
    )


@claim(evidence="fig_2.12_cost_parts")
def cost_range(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _ends(rows.total / 1e6))


@claim(evidence="fig_2.12_cost_parts")
def cheapest_design(tables: Tables) -> Finding:
    return _both(tables, lambda rows: (rows.battery > rows.hydro)[rows.total.idxmin()])


@claim(evidence="readings_compared")
def stored_share(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _ends(100 * _by_load(rows, "stored_share")))


@claim(evidence="readings_compared")
def direct_share(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _ends(100 * _by_load(rows, "direct_share")))


@claim(evidence="readings_compared")
def diesel_share(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _ends(100 * _by_load(rows, "diesel_share")))


# The battery alone


@claim(evidence="fig_2.17_battery_energy_vs_total_cost")
def alone_built(tables: Tables) -> Finding:
    return _alone(tables, lambda rows: 45 * _builds(rows, "battery").mean())


@claim(evidence="table_2.4_battery_costs_by_load")
def alone_costs(tables: Tables) -> Finding:
    return _alone(tables, lambda rows: _by_load(rows, "total"))


@claim(evidence="fig_2.17_battery_energy_vs_total_cost")
def alone_energy(tables: Tables) -> Finding:
    return _alone(
        tables,
        lambda rows: np.max([_links(rows, "battery_mwh", x) for x in ("total", "diesel")]) < 0,
    )


@claim(evidence="fig_2.20_battery_line")
def alone_line(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        with_load = _by_load(rows, "line1_mw").is_monotonic_increasing
        return with_load and _links(rows, "battery_mwh", "line1_mw").min() > 0

    return _alone(tables, holds)


@claim(evidence="fig_2.19_battery_cost_parts")
def alone_range(tables: Tables) -> Finding:
    return _alone(
        tables,
        lambda rows: _ends(rows.total / 1e6),
        note="The thesis's dearest instance builds no store, so the order of the days cannot "
        "explain a difference at that end.",
    )


@claim(evidence="table_2.5_with_and_without_hydro")
def hydro_pays(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        alone = rows.assign(alone=rows.hydro_price == "none")
        without = _first_to_last(alone, "alone", ["total", "diesel", "lines"]).round()
        return min(without.total, without.diesel) > 0 > without.lines

    return tables.across("instances", holds)


# More scenarios


@claim(evidence="table_2.6_more_scenarios")
def first_row_cost(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _first_row(rows).total / 1e6)


@claim(evidence="price_of_persistence")
def first_row_energy(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _first_row(rows).hydro_mwh)


@claim(evidence="table_2.6_more_scenarios")
def first_row_power(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _first_row(rows).hydro_mw)


def _against_more(
    tables: Tables, measure: Callable[[pd.DataFrame, pd.DataFrame], Any]
) -> dict[str, Any]:
    """For each sample, the worse measure of it against the two large ones."""
    table = tables["instances_by_sample"]
    samples = {str(name): t.reset_index(drop=True) for name, t in table.groupby("sample")}
    more = samples["larger"], samples["largest"]
    return {name: max(measure(few, many) for many in more) for name, few in samples.items()}


@claim(evidence="table_2.7_more_scenarios")
def same_decisions(tables: Tables) -> Finding:
    changed = _against_more(tables, lambda few, many: (few.built != many.built).sum())
    return Finding(
        changed["small"] == 0,
        f"{changed['small']} change",
        off={"the mean year in place of scenarios": changed["mean year"] == 0},
        readings=[Reading("another small sample", changed["another small"] == 0)],
    )


@claim(evidence="table_2.7_more_scenarios")
def similar_costs(tables: Tables) -> Finding:
    shift = _against_more(tables, lambda few, many: (many.total / few.total - 1).abs().max())
    return Finding(
        shift["small"] < 0.02,
        f"up to {shift['small']:.1%}",
        note="Our samples are scaled to one mean wind, which makes their costs more alike.",
        off={"the mean year in place of scenarios": shift["mean year"] < 0.02},
        readings=[Reading("another small sample", shift["another small"] < 0.02)],
    )


@claim(evidence="table_2.7_more_scenarios")
def more_costs_more(tables: Tables) -> Finding:
    def fails(few: pd.DataFrame, many: pd.DataFrame) -> bool:
        dearer = many.total.mean() > few.total.mean()
        return not (dearer and many.storage_mwh.mean() < few.storage_mwh.mean())

    failed = _against_more(tables, fails)
    return Finding(
        not failed["small"],
        note="All 15 instances share one draw, so its luck can set the direction for all, and our "
        f"samples are scaled to one mean wind. {_few_scenarios(tables)}".strip(),
        off={"a large sample on both sides": not failed["largest"]},
        readings=[Reading("another small sample", not failed["another small"])],
    )


# The thesis's own numbers


@claim()
def printed_counts(tables: Tables) -> int:
    return 140 + 590 - 55


@claim(evidence="table_2.2_other_parameters")
def printed_om(tables: Tables) -> Finding:
    return Finding(
        1000 * np.sort([0.03, 0.001, 0.003]),
        note="The table's 0.03, 0.001 and 0.003 $/kWh are 30, 1 and 3 $/MWh, where the text twice "
        "has 10 for the 1. So 0.001 is probably a slip for 0.01.",
    )


@claim(evidence="table_2.4_battery_costs_by_load")
def printed_shares(tables: Tables) -> Finding:
    table = tables.published("table_2.4").set_index("cost")
    diesel, total = table.loc["Diesel"], table.loc["Total"]
    return Finding(
        diesel / total,
        note=f"At low load {diesel.low:,.0f} / {total.low:,.0f} = {diesel.low / total.low:.3f}. "
        "The three shares are right, but printed in reverse order: the share rises with the load.",
    )


@note("Sevgen 2021, Tables 2.3 and 2.5", evidence="table_2.3_costs_by_load")
def printed_totals(tables: Tables) -> str:
    table = tables.published("table_2.3").set_index("cost")
    missed = (table.iloc[:6].sum() - table.loc["Total"]).abs()
    overall = tables.published("table_2.5").set_index("cost")["both stores"]["Total"]
    return (
        f"The parts miss their totals by up to ${missed.max():,.0f}, and the three totals average "
        f"${table.loc['Total'].mean():,.0f} where Table 2.5 has ${overall:,.0f}. Both are under "
        "0.1%, and change nothing."
    )


@note("Sevgen 2021, section 2.8")
def printed_renewables(tables: Tables) -> str:
    return (
        "The renewable share of 73–81% adds the ends of two ranges, 12–16% and 61–65%. It is an "
        "outer bound: diesel's 19–24% narrows it to 76–81%."
    )
