"""How each claim of notebook 05 follows from its saved tables."""

from calendar import month_name
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from island.experiments import spread, with_hydro
from storagelab.report.claims import NEAR
from storagelab.report.judging import Finding, MainResults, Reading, Tables, claim, note, paragraph

Measure = Callable[[pd.DataFrame], Any]
LOADS = ["low", "moderate", "high"]
PUBLISHED_COUNTS = {"battery": 140, "both": 55}  # section 2.7.1
PUBLISHED_DIESEL = [19, 24]  # percent of the demand, section 2.8
SLIGHT = 0.05  # our bound for the thesis's "slight", "similar" and "negligible"


def _base(tables: Tables) -> pd.Series:
    return tables["base_year_statistics"].iloc[0]


def _data(tables: Tables, column: str) -> Finding:
    """A statistic of the base year, and of any other years."""
    return tables.across("base_year_statistics", lambda year: year[column].item())


def _both(tables: Tables, measure: Measure, **more: Any) -> Finding:
    """A measure of the instances that may build both stores, in each variant."""
    return tables.across("instances", lambda t: measure(t[t.hydro_price != "none"]), **more)


def _alone(tables: Tables, measure: Measure, **more: Any) -> Finding:
    """A measure of the instances that may build only a battery, in each variant."""
    return tables.across("instances", lambda t: measure(t[t.hydro_price == "none"]), **more)


def _main(tables: Tables) -> pd.DataFrame:
    """The main case's instances that may build both stores."""
    return tables["instances"].query("kind == 'main' and hydro_price != 'none'")


def _by_load(rows: pd.DataFrame, column: str) -> pd.Series:
    return rows.groupby("load")[column].mean()[LOADS]


def _ends(values: pd.Series) -> list[float]:
    return [values.min(), values.max()]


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


@claim(evidence="fig_2.3_hourly_load")
def load_peak_hour(tables: Tables) -> Finding:
    hour, local = _base(tables).peak_hour, _base(tables).local_peak_hour
    return Finding(
        abs(hour - 22) <= 1,
        f"{hour}:00, or {local}:00 with summer time",
        readings=[Reading("summer time", abs(local - 22) <= 1)],
    )


@claim(evidence="fig_2.8_monthly_means")
def load_months(tables: Tables) -> Finding:
    columns = ["highest_month", "lowest_month"]
    return tables.across(
        "base_year_statistics",
        lambda year: year[columns].iloc[0].tolist() == [8, 12],
        shown=" and ".join(month_name[month] for month in _base(tables)[columns]),
    )


@claim(evidence="fig_2.2_probability_plot")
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


@claim(evidence="markov_chains_compared")
def wind_stationary(tables: Tables) -> Finding:
    rejected = _base(tables).unit_root_p < 0.05
    return Finding(rejected, f"a unit root is {'rejected' if rejected else 'not rejected'}")


@claim(evidence="fig_2.8_monthly_means")
def windy_months(tables: Tables) -> Finding:
    return _data(tables, "windy_months")


@claim(evidence="fig_2.6_autocorrelation")
def chain_forgets(tables: Tables) -> Finding:
    synthetic, observed = tables["fig_2.6_autocorrelation"][["twelve chains", "base"]].mean()
    return Finding(synthetic < observed, f"a mean of {synthetic:.2f} against {observed:.2f}")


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


# Both stores


def _of_675(rows: pd.DataFrame, store: str) -> int:
    """How many instances build a store. A variant may solve fewer, and is scaled to all."""
    return round(675 * _builds(rows, store).mean())


def _count(tables: Tables, store: str) -> Finding:
    """A count that is shown as it is, although another gap may move it by ten or more."""
    count = _of_675(_main(tables), store)
    ratio = count / PUBLISHED_COUNTS[store]
    return _both(tables, lambda rows: _of_675(rows, store), shown=f"{count}", ratio=ratio)


@claim(evidence="stores_built")
def battery_built(tables: Tables) -> Finding:
    return _count(tables, "battery")


@claim(evidence="stores_built")
def hydro_built(tables: Tables) -> Finding:
    main = _main(tables)
    cheap = _cheapest(main, tables, "battery")[~_builds(main, "hydro")]
    return _both(
        tables,
        lambda rows: _of_675(rows, "hydro"),
        note=f"In {'all' if cheap.all() else cheap.sum()} of the other {len(cheap)} the battery "
        "has its lowest price, which the thesis calls unrealistically low.",
    )


@claim(evidence="stores_built")
def both_built(tables: Tables) -> Finding:
    return _count(tables, "both")


@claim(evidence="stores_built")
def always_storage(tables: Tables) -> Finding:
    built = _main(tables).built != "none"
    return _both(tables, lambda rows: (rows.built != "none").all(), shown=f"{built.sum()}")


@claim(evidence="stores_built")
def battery_when_cheapest(tables: Tables) -> Finding:
    def at_lowest(rows: pd.DataFrame) -> pd.Series:
        return _cheapest(rows, tables, "battery")[_builds(rows, "battery")]

    main = at_lowest(_main(tables))
    return _both(
        tables, lambda rows: at_lowest(rows).mean() > 0.75, shown=f"{main.sum()} of {len(main)}"
    )


@claim(evidence="stores_built")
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
        note="The price of storage sets both; a larger store would lower no instance's cost.",
    )


@claim(evidence="fig_2.11_diesel_vs_total_cost")
def diesel_drives_cost(tables: Tables) -> Finding:
    return _both(
        tables,
        lambda rows: _links(rows, "diesel", "total").min() > 0.9,
        shown=f"correlation {_links(_main(tables), 'diesel', 'total').mean():.2f} at one load",
    )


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
    return _both(tables, lambda rows: rows.battery.mean())


@claim(evidence="table_2.5_with_and_without_hydro")
def hydro_investment(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.hydro.mean())


@claim(evidence="fig_2.14_energy_by_om")
def battery_energy(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.battery_mwh.mean())


@claim(evidence="fig_2.16_line_vs_stores")
def battery_power(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.battery_mw.mean())


@claim(evidence="fig_2.14_energy_by_om")
def hydro_energy(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.hydro_mwh.mean())


@claim(evidence="fig_2.16_line_vs_stores")
def hydro_power(tables: Tables) -> Finding:
    return _both(tables, lambda rows: rows.hydro_mw.mean())


@claim(evidence="table_2.3_costs_by_load")
def load_leaves_storage(tables: Tables) -> Finding:
    main, loads = _main(tables), tables.params.island.load_means_mw
    return _both(
        tables,
        lambda rows: spread(rows, "storage", "load") < SLIGHT,
        shown=f"{spread(main, 'storage', 'load'):.0%} apart",
        note=f"The loads themselves are only {loads.high / loads.low - 1:.0%} apart.",
        off={"diesel in place of storage": spread(main, "diesel", "load") < SLIGHT},
    )


@claim(evidence="fig_2.13_costs_by_site")
def site_negligible(tables: Tables) -> Finding:
    def effect(rows: pd.DataFrame, factor: str = "mile") -> float:
        return spread(with_hydro(rows), "total", factor)

    main = _main(tables)
    return _both(
        tables,
        _sites(lambda rows: effect(rows) < SLIGHT),
        shown=f"{effect(main):.0%} of the cost",
        off={"the store's price in place of its site": effect(main, "hydro_price") < SLIGHT},
    )


@claim(evidence="fig_2.13_costs_by_site")
def site_costs(tables: Tables) -> Finding:
    costs = ["total", "diesel", "lines"]
    means = _main(tables).groupby("mile")[costs].mean()
    moved = means.iloc[-1] / means.iloc[0] - 1
    return _both(
        tables,
        _sites(lambda rows: _first_to_last(rows, "mile", costs).min() > 0),
        shown=", ".join(f"{cost} {moved[cost]:+.0%}" for cost in costs),
    )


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
    def share(rows: pd.DataFrame) -> float:
        return (rows.line1_mw > 1.001 * rows.line2_mw).mean()

    return _both(tables, lambda rows: share(rows) > 0.5, shown=f"{share(_main(tables)):.0%}")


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


@claim(evidence="demand_met")
def stored_share(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _ends(100 * _by_load(rows, "stored_share")))


@claim(evidence="demand_met")
def direct_share(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _ends(100 * _by_load(rows, "direct_share")))


@claim(evidence="demand_met")
def diesel_share(tables: Tables) -> Finding:
    found = _both(tables, lambda rows: _ends(100 * _by_load(rows, "diesel_share")))
    low, high = np.divide(found.value, PUBLISHED_DIESEL) - 1
    return replace(
        found,
        note=f"Against the published ends, ours are {low:+.0%} and {high:+.0%}. We read the range "
        "as the means at low and high load.",
    )


# The battery alone


@claim(evidence="fig_2.17_battery_energy_vs_total_cost")
def alone_built(tables: Tables) -> Finding:
    return _alone(tables, lambda rows: _builds(rows, "battery").sum())


@claim(evidence="table_2.4_battery_costs_by_load")
def alone_costs(tables: Tables) -> Finding:
    return _alone(tables, lambda rows: _by_load(rows, "total"))


@claim(
    evidence="fig_2.17_battery_energy_vs_total_cost", also=["fig_2.18_battery_diesel_vs_total_cost"]
)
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
    return _alone(tables, lambda rows: _ends(rows.total / 1e6))


@claim(evidence="table_2.5_with_and_without_hydro")
def hydro_pays(tables: Tables) -> Finding:
    def holds(rows: pd.DataFrame) -> bool:
        alone = rows.assign(alone=rows.hydro_price == "none")
        without = _first_to_last(alone, "alone", ["total", "diesel", "lines"]).round()
        return min(without.total, without.diesel) > 0 > without.lines

    main = tables["instances"].query("kind == 'main'")
    dearer = main.total[main.hydro_price == "none"].mean() / _main(tables).total.mean() - 1
    return tables.across("instances", holds, shown=f"{dearer:+.0%}")


# More scenarios


@claim(evidence="table_2.6_more_scenarios")
def first_row_cost(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _first_row(rows).total / 1e6)


@claim(evidence="table_2.6_more_scenarios")
def first_row_energy(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _first_row(rows).hydro_mwh)


@claim(evidence="table_2.6_more_scenarios")
def first_row_power(tables: Tables) -> Finding:
    return _both(tables, lambda rows: _first_row(rows).hydro_mw)


def _against_more(tables: Tables) -> list[tuple[pd.DataFrame, pd.DataFrame]]:
    """The 15 instances on the small sample, paired with each of the larger ones."""
    few, *more = (
        rows.reset_index(drop=True)
        for _, rows in tables["instances_by_sample"].groupby("scenarios")
    )
    return [(few, many) for many in more]


@claim(evidence="table_2.7_more_scenarios")
def same_decisions(tables: Tables) -> Finding:
    changed = max((few.built != many.built).sum() for few, many in _against_more(tables))
    return Finding(changed == 0, f"{changed} of 15 change")


@claim(evidence="table_2.7_more_scenarios")
def similar_costs(tables: Tables) -> Finding:
    shift = max((many.total / few.total - 1).abs().max() for few, many in _against_more(tables))
    return Finding(
        shift < 0.02,
        f"up to {shift:.1%}",
        note="Our samples are scaled to one mean wind, which makes their costs more alike.",
    )


@claim(evidence="table_2.7_more_scenarios")
def more_costs_more(tables: Tables) -> Finding:
    return Finding(
        all(
            many.total.mean() > few.total.mean()
            and many.storage_mwh.mean() < few.storage_mwh.mean()
            for few, many in _against_more(tables)
        ),
        explanation="All 15 instances share one draw, so its luck can set the direction for all.",
    )


# The thesis's own numbers


def _at_other_om(tables: Tables, found: Finding, prices: str, in_place_of: float) -> Finding:
    """`found`, with what the O&M `prices` of a table do against the text's price `in_place_of`.

    They change a result if the count of pumped hydro moves by more than its verdict allows, or
    the mean cost more than slightly.
    """
    table = tables["other_operating_prices"]
    text = table[(table.prices == "the text") & (table.om == in_place_of)]
    other = table[table.prices == prices]
    before, after = (_builds(rows, "hydro").sum() for rows in (text, other))
    cost = other.total.mean() / text.total.mean() - 1
    words = (
        f"With the battery's O&M at {1000 * other.om.iloc[0]:g} in place of "
        f"{1000 * in_place_of:g} $/MWh, {after} of {len(text)} instances build pumped hydro, "
        f"{'as before' if after == before else f'against {before}'}, and their mean cost moves by "
        f"{cost:+.1%}."
    )
    if abs(after - before) > NEAR * before or abs(cost) > SLIGHT:
        return replace(found, consequence=words)
    return replace(found, note=f"{found.note} {words}")


@claim(evidence="table_2.2_other_parameters")
def printed_om(tables: Tables) -> Finding:
    printed = tables.published("variable_om").query("table == 'Table 2.2' and store == 'battery'")
    prices = 1000 * np.sort(printed.price)
    found = Finding(
        prices,
        f"{', '.join(f'{price:g}' for price in prices)} $/MWh from the table",
        "Its 0.001 $/kWh is probably a slip for 0.01.",
        ratio=[],
    )
    middle = sorted(tables.params.island.battery_om_per_kwh)[1]
    return _at_other_om(tables, found, "Table 2.2", middle)


@claim(evidence="table_2.2_other_parameters")
def variable_om_unit(tables: Tables) -> Finding:
    survey = tables.published("variable_om").query("table == 'Table 1.2'").price / 100
    found = Finding(
        survey,
        "{:.4f} and {:.7f} $/kWh from Table 1.2".format(*survey),
        "The same digits are cents in Table 1.2, which is taken from Mongird et al. (2019), and "
        "dollars in Table 2.2. The thesis works with dollars, and also tries lower prices for the "
        "battery, down to a tenth.",
    )
    return _at_other_om(tables, found, "Table 1.2", max(tables.params.island.battery_om_per_kwh))


@claim(evidence="table_2.4_battery_costs_by_load")
def printed_shares(tables: Tables) -> Finding:
    alone, both = (tables.published(f"table_{n}").set_index("cost") for n in ("2.4", "2.3"))
    shares, printed = alone.loc["Diesel"] / alone.loc["Total"], alone.loc["Diesel's share"]
    why = "The three shares are printed in reverse order."
    # The text uses them only to say that diesel's share is higher without pumped hydro.
    higher = [(x > both.loc["Diesel's share"]).sum() for x in (printed, shares)]
    words = f"They exceed Table 2.3's at {higher[0]} loads as printed, and {higher[1]} in order."
    if higher[0] != higher[1]:
        return Finding(shares, note=why, consequence=words)
    return Finding(
        shares, note=f"{why} Either way they exceed Table 2.3's at {higher[1]} of the 3 loads."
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


@paragraph("Sevgen (2021), an island on wind")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    hydro, diesel = found["hydro_built"], found["diesel_share"]
    low, high = diesel.value
    shares = f"Diesel meets {low:.0f} to {high:.0f}% of demand (published: {diesel.published})"
    cause = "; shorter calms would explain that" if diesel.cause == "explained" else ""
    return [
        found.sentence(
            f"Pumped hydro is built in {hydro.computed} cases (published: "
            f"{hydro.published.split()[0]}), and more storage goes with a lower cost.",
            hydro_built="consistent",
            energy_lowers_cost="consistent",
        ),
        found.sentence(
            "As published, the reservoir's site hardly matters, and more load barely changes the "
            "storage.",
            site_negligible="consistent",
            load_leaves_storage="consistent",
        ),
        found.sentence(
            f"{shares}, which is beyond our {NEAR:.0%} tolerance{cause}.", diesel_share="differs"
        ),
        found.sentence(f"{shares}.", diesel_share="consistent"),
    ]
