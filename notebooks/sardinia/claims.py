"""How each claim of notebook 06 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, Reading, Tables, claim, note

NO_STORES, EVERY_LINE = "no stores", "every line built"
PARTS = ["plants", "starts", "lines", "storage", "storage_om"]
STORES, LINES, SIZES = "table_3.6_stores", "fig_3.8_networks_built", "fig_3.4_investments"
SHARES, LOSSES = "fig_3.6_cost_shares", "shortfall_and_waste"
HORIZONS, MULTIPLIERS = "table_3.8_horizons", "table_3.5_multipliers"


def main_case(tables: Tables) -> tuple[pd.Series, pd.Series]:
    rows = tables["readings_in_full"].query("kind == 'main'")
    return rows.iloc[0], rows.iloc[1]


def on_runs(
    tables: Tables,
    measure: Callable[[pd.Series, pd.Series], Any],
    control: str = NO_STORES,
    **more: Any,
) -> Finding:
    """The finding of `measure` on the two experiments of each variant, with one control."""

    def of_rows(rows: pd.DataFrame) -> Any:
        if rows.kind[0] == "off" and rows.reading[0] != control:
            return None
        return measure(rows.iloc[0], rows.iloc[1])

    return tables.across("readings_in_full", of_rows, **more)


def ours_only(found: Finding) -> Finding:
    """The thesis's own designs cannot explain a claim about what is built."""
    return replace(found, readings=[r for r in found.readings if "thesis's" not in r.change])


def of_experiment(number: int, tables: Tables, found: Finding) -> Finding:
    """For a claim about one experiment, variants that differ only in the other count as one."""
    rows = tables["readings_in_full"].query("experiment == @number").drop_duplicates("run")
    return replace(found, readings=[r for r in found.readings if r.change in set(rows.reading)])


def on_sites(
    tables: Tables, measure: Callable[[pd.DataFrame, pd.DataFrame], Any], **more: Any
) -> Finding:
    """The finding of `measure` on the two experiments' stores, node by node."""

    def of_rows(rows: pd.DataFrame) -> Any:
        if rows.reading[0] == EVERY_LINE:
            return None
        return measure(*(part.set_index("node") for _, part in rows.groupby("experiment")))

    return ours_only(tables.across("readings_by_node", of_rows, **more))


def on_energies(tables: Tables, test: Callable[[list[pd.Series]], bool], **more: Any) -> Finding:
    """A test of where the energy stands. The control moves the stores on by each step in turn."""

    def energies(*experiments: pd.DataFrame) -> list[pd.Series]:
        return [part.hydro_mwh + part.battery_mwh for part in experiments]

    rows = tables["readings_by_node"].query("kind == 'main'").set_index("node")
    main = energies(*(part for _, part in rows.groupby("experiment")))
    moved = [
        test([pd.Series(np.roll(energy, step), energy.index) for energy in main])
        for step in range(1, len(main[0]))
    ]
    found = on_sites(tables, lambda *experiments: test(energies(*experiments)), **more)
    return replace(found, off={"the stores at other nodes": bool(np.mean(moved) > 0.5)})


def by_node(tables: Tables, name: str) -> pd.DataFrame:
    return tables.published(f"table_{name}").set_index("node")


def stores_built(tables: Tables) -> str:
    first, second = main_case(tables)
    hydro, battery = round(first.hydro_mwh, -1), round(second.battery_mwh, -1)
    return f"{hydro:,.0f} against {battery:,.0f} MWh"


# The main results


@claim(evidence=STORES)
def no_battery(tables: Tables) -> Finding:
    first = main_case(tables)[0]
    built = [name for name in ("hydro", "battery") if first[f"{name}_mwh"] > 0]
    found = on_runs(tables, lambda a, b: bool(a.hydro_mwh > 0 and a.battery_mwh == 0))
    told = (
        "Section 3.4 can mean that the 100 MWh threshold applies to a node's mean, as we read it, "
        "or to each month's store."
    )
    found = replace(found, shown=" and ".join(built) or "no store", note=told)
    return of_experiment(1, tables, ours_only(found))


@claim(evidence=SIZES)
def hydro_over_battery(tables: Tables) -> Finding:
    def holds(a: pd.Series, b: pd.Series) -> bool:
        return bool(0.85 * 2.5 * b.battery_mwh < a.hydro_mwh <= 1.15 * 2.75 * b.battery_mwh)

    first, second = main_case(tables)
    ratio = first.hydro_mwh / second.battery_mwh / 2.5 if second.battery_mwh else None
    return ours_only(on_runs(tables, holds, shown=stores_built(tables), ratio=ratio))


@claim(evidence="readings")
def lower_total_cost(tables: Tables) -> Finding:
    first, second = main_case(tables)
    margin = 1 + tables.params.sardinia.gap
    found = on_runs(
        tables,
        lambda a, b: bool(margin * a.total_cost_m < b.total_cost_m),
        shown="" if first.hydro_mwh else "no hydro",
    )
    monthly = tables["monthly_costs"].groupby("experiment").total_cost.mean()
    # It does without the averaging, the threshold and stage 2.
    own = Reading("each month's own design", bool(margin * monthly[1] < monthly[2]), changes=3)
    theirs = tables["readings_in_full"].query("run == 'thesis'").groupby("experiment").first()
    told = (
        f"The costs are ${first[PARTS].sum() / 1e6:.0f}M and ${second[PARTS].sum() / 1e6:.0f}M "
        "before the penalty for unserved load, whose price is ours, and "
        f"${round(first.total_cost_m, -1):,.0f}M and ${round(second.total_cost_m, -1):,.0f}M with "
        "it. The thesis's own designs cost ${:,.0f}M and ${:,.0f}M in our year. ".format(
            *theirs.total_cost_m.round(-1)
        )
    )
    told += (
        f"With each month's own design, pumped hydro saves {1 - monthly[1] / monthly[2]:z.1%}, "
        "which is less than those costs' distance from their bounds."
    )
    return replace(found, readings=[*found.readings, own], note=told)


@claim(evidence=STORES)
def stores_follow_wind(tables: Tables) -> Finding:
    wind = by_node(tables, "3.5").wind_mw.fillna(0)

    def holds(energies: list[pd.Series]) -> bool:
        built = [energy for energy in energies if energy.any()]
        return bool(built) and all(energy.corr(wind) > 0.5 for energy in built)

    any_store = any(run.hydro_mwh + run.battery_mwh > 0 for run in main_case(tables))
    return on_energies(tables, holds, shown="" if any_store else "no store")


@claim(evidence=SIZES)
def more_with_hydro(tables: Tables) -> Finding:
    first, second = main_case(tables)
    theirs, ours = tables.published("table_3.7").sum(), first.line_mw / second.line_mw
    found = on_runs(tables, lambda a, b: bool(a.line_mw > 1.01 * b.line_mw), EVERY_LINE)
    ratio = round(ours * theirs.second_mw / theirs.first_mw, 2)
    return ours_only(replace(found, shown=f"{ours:.1f} times", ratio=ratio))


@claim(evidence=LOSSES)
def wind_unused(tables: Tables) -> Finding:
    first, second = main_case(tables)
    told = f"Experiment 1 leaves {first.unused_percent:.0f}% unused here, and experiment 2 "
    told += f"{second.unused_percent:.0f}%. "
    theirs = tables["readings_in_full"].query("run == 'thesis'").groupby("experiment")
    told += "With plants always on, the thesis's designs leave {:.0f}% and {:.0f}%.".format(
        *theirs.unused_percent.first()
    )
    ours = tables["readings_in_full"].query("reading == 'plants always on'").unused_percent
    told += " Our own then leave {:.0f}% and {:.0f}%.".format(*ours)
    return on_runs(tables, lambda a, b: b.unused_percent - a.unused_percent, note=told)


# What is built


@claim(evidence=SIZES)
def first_sizes(tables: Tables) -> Finding:
    def sizes(a: pd.Series, b: pd.Series) -> list[float]:
        return [a.hydro_mwh / 1000, a.hydro_mw / 1000, a.line_mw / 1000]

    found = ours_only(on_runs(tables, sizes))
    return of_experiment(1, tables, found)


@claim(evidence=STORES)
def hydro_sites(tables: Tables) -> Finding:
    found = on_sites(tables, lambda a, b: np.count_nonzero(a.hydro_mwh))
    return of_experiment(1, tables, found)


def two_largest(energy: pd.Series) -> list[str]:
    return list(energy[energy > 0].nlargest(2).index)


@claim(evidence=STORES)
def largest_hydro(tables: Tables) -> Finding:
    found = on_energies(tables, lambda each: two_largest(each[0]) == ["Codrongianos", "Cagliari"])
    return of_experiment(1, tables, found)


@claim(evidence=LINES)
def lines_first(tables: Tables) -> Finding:
    found = ours_only(on_runs(tables, lambda a, b: a.lines_built, EVERY_LINE))
    return of_experiment(1, tables, found)


@claim(evidence=SIZES)
def battery_energy(tables: Tables) -> Finding:
    found = ours_only(on_runs(tables, lambda a, b: b.battery_mwh))
    return of_experiment(2, tables, found)


@claim(evidence=SIZES)
def battery_power(tables: Tables) -> Finding:
    found = ours_only(on_runs(tables, lambda a, b: b.battery_mw))
    return of_experiment(2, tables, found)


@claim(evidence=STORES)
def battery_sites(tables: Tables) -> Finding:
    found = on_sites(tables, lambda a, b: np.count_nonzero(b.battery_mwh))
    return of_experiment(2, tables, found)


@claim(evidence=STORES)
def largest_battery(tables: Tables) -> Finding:
    found = on_energies(
        tables, lambda each: {*two_largest(each[1])} == {"Cagliari", "Codrongianos"}
    )
    return of_experiment(2, tables, found)


@claim(evidence=LINES)
def lines_second(tables: Tables) -> Finding:
    found = ours_only(on_runs(tables, lambda a, b: b.lines_built, EVERY_LINE))
    return of_experiment(2, tables, found)


@claim(evidence=SIZES)
def line_size_second(tables: Tables) -> Finding:
    found = ours_only(on_runs(tables, lambda a, b: b.line_mw, EVERY_LINE))
    return of_experiment(2, tables, found)


@claim(evidence=LINES)
def network_splits(tables: Tables) -> Finding:
    return ours_only(on_runs(tables, lambda a, b: (a.networks, b.networks) == (1, 2), EVERY_LINE))


@claim(evidence=STORES)
def no_store_at_plants(tables: Tables) -> Finding:
    nodes = by_node(tables, "3.2")
    bare = nodes.index[nodes.plant_mw.notna() & (nodes.load_centre == "no")]
    return on_energies(tables, lambda each: not any(energy[bare].any() for energy in each))


# How it runs


@claim(evidence=LOSSES)
def no_wind_unused(tables: Tables) -> Finding:
    found = on_runs(tables, lambda a, b: a.unused_percent)
    return of_experiment(1, tables, found)


@claim(evidence="readings_in_full")
def leading_plant(tables: Tables) -> Finding:
    shown = " and ".join(dict.fromkeys(run.leading_plant for run in main_case(tables)))
    return on_runs(
        tables,
        lambda a, b: a.leading_plant == b.leading_plant == "Fiumesanto",
        shown=shown,
        note="All coal costs the same and lines lose nothing, so ties in the dispatch may decide.",
    )


@claim(evidence=LOSSES)
def never_shut_down(tables: Tables) -> Finding:
    """Plants that are always on cannot stop, so those variants say nothing."""
    found = on_runs(tables, lambda a, b: bool(a.stops + b.stops == 0))
    always_on = ("always on", "minimum", "thesis's")
    free = [r for r in found.readings if not any(words in r.change for words in always_on)]
    return replace(found, readings=free)


@claim(evidence="fig_3.5_supply_shares")
def plants_share_rise(tables: Tables) -> Finding:
    first, second = main_case(tables)
    told = f"The shares here are {first.plants_percent:.0f}% and {second.plants_percent:.0f}%."
    return on_runs(tables, lambda a, b: b.plants_percent - a.plants_percent, note=told)


def share(run: pd.Series, part: str) -> float:
    return float(100 * run[part] / run[PARTS].sum())


@claim(evidence=SHARES)
def line_share_first(tables: Tables) -> Finding:
    found = on_runs(tables, lambda a, b: share(a, "lines"))
    return of_experiment(1, tables, found)


@claim(evidence=SHARES)
def storage_share_first(tables: Tables) -> Finding:
    found = on_runs(tables, lambda a, b: share(a, "storage"))
    return of_experiment(1, tables, found)


@claim(evidence=SHARES)
def line_share_second(tables: Tables) -> Finding:
    found = on_runs(tables, lambda a, b: share(b, "lines"))
    return of_experiment(2, tables, found)


@claim(evidence=SHARES)
def storage_share_second(tables: Tables) -> Finding:
    found = on_runs(tables, lambda a, b: share(b, "storage"))
    return of_experiment(2, tables, found)


@claim(evidence=SHARES)
def storage_om_ratio(tables: Tables) -> Finding:
    shown = "" if main_case(tables)[0].storage_om else "no store in experiment 1"
    return on_runs(
        tables, lambda a, b: b.storage_om / a.storage_om if a.storage_om else 0, shown=shown
    )


@claim(evidence="fig_3.7_costs")
def generator_costs(tables: Tables) -> Finding:
    first, second = main_case(tables)
    gap = tables.params.sardinia.gap
    level = abs(second.plants - first.plants) <= gap * first.plants
    found = on_runs(
        tables,
        lambda a, b: bool((1 + gap) * a.plants < b.plants < 1.15 * a.plants),
        shown="about equal" if level else "",
    )
    told = (
        f"The two costs lie within the solver's gap of {gap:.1%}, so neither counts as the higher. "
        "The thesis too calls them very close."
    )
    return replace(found, note=told) if level else found


def on_horizons(tables: Tables, measure: Callable[[pd.Series], Any]) -> Finding:
    """A design that has no stores is its own control."""
    gains = tables["horizon_gains"]
    return Finding(
        measure(gains["stated inputs"]),
        note=f"Our stretch has {24 * tables.params.sardinia.horizon_days} hours, and the longest "
        "window 480. A design with little storage has little to plan for.",
        off={NO_STORES: measure(gains.get(NO_STORES, gains["stated inputs"]))},
        readings=[
            Reading(
                "plants always on, no dump", measure(gains["plants always on, no dump"]), changes=3
            )
        ],
    )


@claim(evidence=HORIZONS)
def horizons_help(tables: Tables) -> Finding:
    gap = 100 * tables.params.sardinia.window_gap
    return on_horizons(tables, lambda gains: bool((gains > gap).all()))


@claim(evidence=HORIZONS)
def horizon_gain(tables: Tables) -> Finding:
    return on_horizons(tables, np.max)


@claim(evidence=HORIZONS)
def horizon_enough(tables: Tables) -> Finding:
    return on_horizons(tables, np.max)


# The thesis's own numbers and equations


@claim(evidence=MULTIPLIERS)
def printed_load(tables: Tables) -> float:
    return by_node(tables, "3.5").load_mw.sum()


@claim(evidence=MULTIPLIERS)
def printed_multipliers(tables: Tables) -> pd.Series:
    return by_node(tables, "3.5").wind_mw.dropna() / 3.6


@claim(evidence=MULTIPLIERS)
def printed_wind(tables: Tables) -> Finding:
    rated, means = by_node(tables, "3.2").wind_rated_mw.dropna(), by_node(tables, "3.5")
    rating, mean = rated["Oristano"], means.wind_mw["Oristano"]
    told = (
        f"Section 3.3.1 halves each rating of Table 3.2. For Oristano {rating:g} / 2 = "
        f"{rating / 2:g} MW, but Table 3.5 has {mean:g}, or {mean / rating:.0%}. We use {mean:g}, "
        f"which its multiplier confirms: {means.wind_multiplier['Oristano']:g} × 3.6 MW."
    )
    return Finding(rated / 2, note=told)


@claim(evidence=STORES)
def printed_energy_ratio(tables: Tables) -> float:
    sizes = by_node(tables, "3.6").sum()
    return sizes.hydro_mwh / sizes.battery_mwh


@claim(evidence="table_3.7_line_capacities")
def printed_line_ratio(tables: Tables) -> float:
    sizes = tables.published("table_3.7").sum()
    return sizes.first_mw / sizes.second_mw


@claim(evidence=LINES)
def printed_counts(tables: Tables) -> list[int]:
    stores, lines = by_node(tables, "3.6"), tables.published("table_3.7")
    columns = stores.hydro_mwh, stores.battery_mwh, lines.first_mw, lines.second_mw
    return [int(np.count_nonzero(column)) for column in columns]


@claim(evidence=LINES)
def printed_split(tables: Tables) -> int:
    built = tables["table_3.4_lines"][tables.published("table_3.7").second_mw > 0]
    graph = nx.from_pandas_edgelist(built, "from_node", "to_node")
    graph.add_nodes_from(by_node(tables, "3.2").index)
    return nx.number_connected_components(graph)


@claim(evidence="horizons_time")
def printed_time(tables: Tables) -> float:
    seconds = tables.published("table_3.8").seconds
    return seconds.max() / seconds[0]


@claim(evidence="printed_equations")
def printed_dump(tables: Tables) -> Finding:
    told = (
        "The dump load is defined, and bounded in (3.24), but is missing from the balance (3.7). "
        "In P(1) a surplus that is not stored can then be lost only by charging and discharging at "
        "once. The results imply a dump load, and our main case has one."
    )
    spills = bool(tables["printed_equations"].surplus_is_feasible.all())
    return Finding(spills, "" if spills else "the balance has no dump load", told)


@note("Sevgen 2021, section 3.5.2", evidence=SHARES)
def printed_storage_om(tables: Tables) -> str:
    shares = tables.published("fig_3.6").set_index("experiment")
    against_plants = shares.storage_om / (100 - shares.sum(axis="columns"))
    return (
        "The text makes the stores' O&M five times as high in experiment 2. Its cost shares, with "
        f"plants that cost about the same, imply {against_plants[2] / against_plants[1]:.0f} times."
    )


@note("Sevgen 2021, equations (3.4) and (3.5)", evidence="printed_equations")
def printed_lead_time(tables: Tables) -> str:
    outputs = ", ".join(map(str, tables["printed_equations"].output))
    return (
        "The idle state is defined as the lead time after a start, but no equation confines it to "
        f"that. On the equations alone a plant can stay on and give {outputs} MW without a start. "
        "Our main case follows the definition."
    )


@note("Sevgen 2021, sections 3.5.1 and 3.5.2, and Table 3.6", evidence=STORES)
def printed_ratios(tables: Tables) -> str:
    sizes = by_node(tables, "3.6")
    hydro, battery = sizes.hydro_mwh / sizes.hydro_mw, sizes.battery_mwh / sizes.battery_mw
    return (
        "The text's ranges of energy over power, 0.82–3.22 h and 3.75–9.79 h, leave out the "
        f"smallest stores: Sulcis ({hydro['Sulcis']:.1f} h) in the first, and Fiumesanto "
        f"({battery['Fiumesanto']:.1f} h) and Villasor ({battery['Villasor']:.1f} h) in the "
        "second. Nothing depends on them."
    )


@note("Sevgen 2021, section 3.5.3 and the conclusions", evidence=SHARES)
def penalty_decides(tables: Tables) -> str:
    plants = 100 - tables.published("fig_3.6").set_index("experiment").sum(axis="columns")
    return (
        f"The plants cost about the same in both experiments, and make up {plants[1]:.0f}% and "
        f"{plants[2]:.0f}% of the cost without penalties. So experiment 1 costs about twice as "
        "much before penalties, and its lower total must come from the penalty for unserved load. "
        "That price, and the totals, are not in our copy of the text."
    )


@note("Sevgen 2021, Tables 3.2, 3.6 and 3.7", evidence="table_3.7_line_capacities")
def taloro_line(tables: Tables) -> str:
    line = tables.published("table_3.7").set_index("line").first_mw[9]
    plant = by_node(tables, "3.2").plant_mw["Taloro"]
    return (
        f"Experiment 1 gives Taloro's one line {line:g} MW, but Taloro has only a plant of "
        f"{plant:g} MW: no load, wind or store. The monthly designs may have had a store there "
        "that the 100 MWh threshold removed, or may not have been solved to optimality."
    )
