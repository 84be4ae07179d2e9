"""How each claim of notebook 06 follows from its saved tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from sardinia.names import (
    MONTHLY_THRESHOLD,
    NO_STORES,
    NO_THRESHOLD,
    PARTS,
    PUBLISHED,
    RECONSTRUCTED,
    STATED,
)
from storagelab.digits import about
from storagelab.report.judging import Finding, MainResults, Reading, Tables, claim, note, paragraph

STORES, LINES, SIZES = "table_3.6_stores", "table_3.7_line_capacities", "fig_3.4_investments"
MAPS, SUPPLY, SHARES = "fig_3.8_networks_built", "fig_3.5_supply_shares", "fig_3.6_cost_shares"
LOSSES, HORIZONS, MULTIPLIERS = "shortfall_and_waste", "table_3.8_horizons", "table_3.5_multipliers"

# Each variant's words, its kind, and how many things it changes.
VARIANTS = {
    NO_THRESHOLD: (NO_THRESHOLD, "post hoc", 1),
    MONTHLY_THRESHOLD: (MONTHLY_THRESHOLD, "post hoc", 1),
    RECONSTRUCTED: ("the calibrated reconstruction", "", 3),
    PUBLISHED: ("the published designs under the calibrated reconstruction's settings", "", 4),
}
OURS = NO_THRESHOLD, MONTHLY_THRESHOLD, RECONSTRUCTED  # a published design explains no size
MAIN_RESULTS = (
    "no_battery",
    "hydro_over_battery",
    "lower_total_cost",
    "stores_follow_wind",
    "more_with_hydro",
    "wind_unused",
)
Measure = Callable[[Any, Any], Any]  # of the two experiments


def case(tables: Tables, name: str = STATED, table: str = "cases") -> tuple[Any, Any]:
    """A case's two experiments. One that it does not change is that of the main case."""
    rows, parts = tables[table], []
    for n in (1, 2):
        of_experiment = rows[rows.experiment == n]
        part = of_experiment[
            of_experiment["case"] == (name if name in set(of_experiment["case"]) else STATED)
        ]
        parts.append(part.set_index("node") if "node" in part else part.iloc[0])
    return parts[0], parts[1]


def across(
    tables: Tables, measure: Measure, *variants: str, table: str = "cases", **more: Any
) -> Finding:
    """`measure` on the main case, and on these variants."""
    readings = []
    for name in variants:
        words, kind, changes = VARIANTS[name]
        readings.append(Reading(words, measure(*case(tables, name, table)), kind, changes))
    return Finding(measure(*case(tables, STATED, table)), readings=readings, **more)


def controlled(tables: Tables, measure: Measure, *variants: str, **more: Any) -> Finding:
    """The same for a main result, whose control is the main designs without their stores."""
    off = {NO_STORES: measure(*case(tables, NO_STORES))}
    return across(tables, measure, *variants, off=off, **more)


def on_energies(tables: Tables, measure: Measure, *variants: str, **more: Any) -> Finding:
    """`measure` on the energy that each experiment stores at each node."""

    def of_stores(*both: pd.DataFrame) -> Any:
        return measure(*(part.hydro_mwh + part.battery_mwh for part in both))

    return across(tables, of_stores, *variants, table="cases_by_node", **more)


def by_node(tables: Tables, name: str) -> pd.DataFrame:
    return tables.published(f"table_{name}").set_index("node")


def stored_mwh(tables: Tables) -> float:
    """All that the main case builds, in both experiments."""
    return float(sum(run.hydro_mwh + run.battery_mwh for run in case(tables)))


def if_no_store(tables: Tables) -> str:
    return "" if stored_mwh(tables) else "no store"


def size(value: float) -> str:
    return about(value, 0.005)


# The main results


@claim(evidence=STORES)
def no_battery(tables: Tables) -> Finding:
    built = [name for name in ("hydro", "battery") if case(tables)[0][f"{name}_mwh"] > 0]
    largest = case(tables, NO_THRESHOLD, "cases_by_node")[0].hydro_mwh.max()
    return controlled(
        tables,
        lambda a, b: bool(a.hydro_mwh > 0 and a.battery_mwh == 0),
        NO_THRESHOLD,
        MONTHLY_THRESHOLD,
        shown=" and ".join(built) or "no store",
        note="Section 3.4 can mean that the 100 MWh threshold applies to a node's mean, as we read "
        f"it, or to each month's store. The largest mean here is {largest:.0f} MWh.",
    )


@claim(evidence=SIZES)
def hydro_over_battery(tables: Tables) -> Finding:
    def holds(a: pd.Series, b: pd.Series) -> bool:
        return bool(0.85 * 2.5 * b.battery_mwh < a.hydro_mwh <= 1.15 * 2.75 * b.battery_mwh)

    def sizes(name: str) -> str:
        first, second = case(tables, name)
        return f"{size(first.hydro_mwh)} against {size(second.battery_mwh)} MWh"

    first, second = case(tables)
    ratio = first.hydro_mwh / second.battery_mwh / 2.5 if second.battery_mwh else None
    told = f"The calibrated reconstruction builds {sizes(RECONSTRUCTED)}."
    return controlled(tables, holds, *OURS, shown=sizes(STATED), ratio=ratio, note=told)


@claim(evidence=LOSSES)
def lower_total_cost(tables: Tables) -> Finding:
    def costs(name: str, column: str) -> str:
        return " against ".join(f"${about(run[column], 0.02)}M" for run in case(tables, name))

    margin = 1 + tables.params.sardinia.gap
    return controlled(
        tables,
        lambda a, b: bool(margin * a.total_cost_m < b.total_cost_m),
        *VARIANTS,
        shown=costs(STATED, "total_cost_m"),
        note="The penalty for unserved load decides, and its price is ours. Without it the main "
        f"case costs {costs(STATED, 'cost_m')}, and the published designs "
        f"{costs(PUBLISHED, 'cost_m')}."
        + ("" if case(tables)[0].hydro_mwh else " The main case builds no pumped hydro."),
    )


@claim(evidence=STORES)
def stores_follow_wind(tables: Tables) -> Finding:
    wind = by_node(tables, "3.5").wind_mw.fillna(0)

    def holds(*energies: pd.Series) -> bool:
        built = [energy for energy in energies if energy.any()]
        return bool(built) and all(energy.corr(wind) > 0.5 for energy in built)

    def mostly_when_moved(*energies: pd.Series) -> bool:
        """The control moves the stores on by each number of nodes in turn."""
        moved = [
            holds(*(pd.Series(np.roll(energy, step), energy.index) for energy in energies))
            for step in range(1, len(wind))
        ]
        return bool(np.mean(moved) > 0.5)

    off = {"the stores at other nodes": on_energies(tables, mostly_when_moved).value}
    return on_energies(tables, holds, *OURS, shown=if_no_store(tables), off=off)


@claim(evidence=SIZES)
def more_with_hydro(tables: Tables) -> Finding:
    def times(name: str) -> float:
        first, second = case(tables, name)
        return float(first.line_mw / second.line_mw)

    return controlled(
        tables,
        lambda a, b: bool(a.line_mw > 1.01 * b.line_mw),
        *OURS,
        shown=f"{times(STATED):.2f} times",
        ratio=round(times(STATED) / times(PUBLISHED), 2),
        note=f"In the calibrated reconstruction it is {times(RECONSTRUCTED):.2f} times.",
    )


@claim(evidence=LOSSES)
def wind_unused(tables: Tables) -> Finding:
    def unused(name: str) -> str:
        return " and ".join(f"{run.unused_percent:.0f}%" for run in case(tables, name))

    told = (
        f"The two experiments leave {unused(STATED)} unused with the stated inputs, "
        f"{unused(RECONSTRUCTED)} in the calibrated reconstruction, and {unused(PUBLISHED)} with "
        "the published designs under its settings."
    )
    return controlled(
        tables, lambda a, b: b.unused_percent - a.unused_percent, *VARIANTS, note=told
    )


@paragraph("Sevgen (2021), Sardinia's grid")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    verdicts = {id: found[id].verdict for id in MAIN_RESULTS}
    held = list(verdicts.values()).count("consistent")
    stores = f"{size(mwh)} MWh of stores" if (mwh := stored_mwh(tables)) else "no store"
    (hydro, battery), theirs = case(tables, RECONSTRUCTED), case(tables, PUBLISHED)
    runs = found["plants_share"].agrees and found["cost_shares_first"].agrees
    return [
        found.sentence(
            f"The stated inputs, as we read them, build {stores} on stand-in wind, so "
            f"{held or 'none'} of its {len(verdicts)} main findings "
            f"{'hold' if held > 1 else 'holds'} here.",
            **verdicts,
        ),
        "A calibrated reconstruction, with halved plants and far dearer lines, builds "
        f"{size(battery.battery_mwh)} MWh of batteries against the published "
        f"{theirs[1].battery_mwh:,.0f}, but {hydro.hydro_mwh / theirs[0].hydro_mwh:.1f} times the "
        "published pumped hydro.",
        "Under its settings, the published pumped-hydro design runs as reported." if runs else "",
    ]


# What is built: the stated inputs, with the calibrated reconstruction where that agrees


def built(tables: Tables, measure: Measure) -> Finding:
    return across(tables, measure, RECONSTRUCTED)


@claim(evidence=SIZES)
def first_sizes(tables: Tables) -> Finding:
    return built(tables, lambda a, b: [a.hydro_mwh / 1000, a.hydro_mw / 1000, a.line_mw / 1000])


@claim(evidence=SIZES)
def battery_energy(tables: Tables) -> Finding:
    return built(tables, lambda a, b: b.battery_mwh)


@claim(evidence=SIZES)
def battery_power(tables: Tables) -> Finding:
    return built(tables, lambda a, b: b.battery_mw)


@claim(evidence=SIZES, also=[LINES])
def line_size_second(tables: Tables) -> Finding:
    return built(tables, lambda a, b: b.line_mw)


def two_largest(energy: pd.Series) -> list[str]:
    return list(energy[energy > 0].nlargest(2).index)


def on_sites(tables: Tables, measure: Measure, shown: Callable[[Any, Any], str]) -> Finding:
    return on_energies(tables, measure, RECONSTRUCTED, shown=on_energies(tables, shown).value)


@claim(evidence=STORES)
def largest_hydro(tables: Tables) -> Finding:
    return on_sites(
        tables,
        lambda a, b: two_largest(a) == ["Codrongianos", "Cagliari"],
        lambda a, b: ", ".join(two_largest(a)) or "no store",
    )


@claim(evidence=STORES)
def largest_battery(tables: Tables) -> Finding:
    return on_sites(
        tables,
        lambda a, b: {*two_largest(b)} == {"Cagliari", "Codrongianos"},
        lambda a, b: ", ".join(two_largest(b)) or "no store",
    )


@claim(evidence=STORES)
def hydro_sites(tables: Tables) -> Finding:
    return on_energies(tables, lambda a, b: np.count_nonzero(a), RECONSTRUCTED)


@claim(evidence=STORES)
def battery_sites(tables: Tables) -> Finding:
    return on_energies(tables, lambda a, b: np.count_nonzero(b), RECONSTRUCTED)


@claim(evidence=STORES)
def no_store_at_plants(tables: Tables) -> Finding:
    nodes = by_node(tables, "3.2")
    bare = nodes.index[nodes.plant_mw.notna() & (nodes.load_centre == "no")]

    def holds(a: pd.Series, b: pd.Series) -> bool:
        return bool((a + b).any() and not (a + b)[bare].any())

    return on_energies(tables, holds, RECONSTRUCTED, shown=if_no_store(tables))


@claim(evidence=LINES, also=[MAPS])
def lines_built(tables: Tables) -> Finding:
    counts = " and ".join(str(run.lines_built) for run in case(tables, RECONSTRUCTED))
    told = f"The calibrated reconstruction builds {counts}."
    return Finding([run.lines_built for run in case(tables)], note=told)


@claim(evidence=MAPS)
def network_splits(tables: Tables) -> Finding:
    found = built(tables, lambda a, b: (a.networks, b.networks) == (1, 2))
    return replace(found, shown=", then ".join(str(run.networks) for run in case(tables)))


@claim(evidence=LOSSES)
def never_shut_down(tables: Tables) -> Finding:
    stops = sum(run.stops for run in case(tables))
    return Finding(bool(stops == 0), "they stop" if stops else "never")


# How the published designs run


@claim(evidence=SUPPLY)
def plants_share(tables: Tables) -> list[float]:
    return [run.plants_percent for run in case(tables, PUBLISHED)]


@claim(evidence=SUPPLY)
def plants_share_rise(tables: Tables) -> float:
    first, second = plants_share(tables)
    return float(second - first)


def cost_shares(run: pd.Series) -> list[float]:
    return [100 * run[part] / run[PARTS].sum() for part in ("storage", "lines", "plants")]


@claim(evidence=SHARES)
def cost_shares_first(tables: Tables) -> list[float]:
    return cost_shares(case(tables, PUBLISHED)[0])


@claim(evidence=SHARES)
def cost_shares_second(tables: Tables) -> list[float]:
    return cost_shares(case(tables, PUBLISHED)[1])


@claim(evidence=SHARES)
def storage_om_ratio(tables: Tables) -> Finding:
    first, second = case(tables, PUBLISHED)
    shares = tables.published("fig_3.6").set_index("experiment")
    total = pd.Series([first.storage, second.storage], shares.index) / shares.storage
    om = total * shares.storage_om
    told = f"The thesis's own cost shares, with the price of its stores, imply {om[2] / om[1]:.0f}."
    return Finding(second.storage_om / first.storage_om, note=told)


@claim(evidence="fig_3.7_costs")
def generator_costs(tables: Tables) -> Finding:
    first, second = case(tables, PUBLISHED)
    rise = second.plants / first.plants - 1
    return Finding(bool(tables.params.sardinia.gap < rise < 0.15), f"{rise:+.0%}")


@claim(evidence=HORIZONS)
def horizon_gain(tables: Tables) -> Finding:
    best = tables["horizon_gains"].max()
    return Finding(
        best[f"{STATED}, experiment 1"],
        note="The published designs gain up to {:.1f}% and {:.1f}%. ".format(
            *(best[f"published design, experiment {n}"] for n in (1, 2))
        )
        + f"Our stretch has {24 * tables.params.sardinia.horizon_days} hours, and the longest "
        "window 480.",
    )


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


@claim(evidence=LINES)
def printed_line_ratio(tables: Tables) -> float:
    sizes = tables.published("table_3.7").sum()
    return sizes.first_mw / sizes.second_mw


@claim(evidence=MAPS)
def printed_split(tables: Tables) -> int:
    lines = tables["table_3.4_lines"][tables.published("table_3.7").second_mw > 0]
    graph = nx.from_pandas_edgelist(lines, "from", "to")
    graph.add_nodes_from(by_node(tables, "3.2").index)
    return nx.number_connected_components(graph)


@claim(evidence="horizons_time")
def printed_time(tables: Tables) -> Finding:
    seconds = tables.published("table_3.8").seconds
    times = seconds.max() / seconds[0]
    return Finding(bool(17 <= times <= 20), f"{times:.1f} times")


@claim(evidence="printed_equations")
def printed_dump(tables: Tables) -> Finding:
    told = (
        "The dump load is defined, and bounded in (3.24), but is missing from the balance (3.7). "
        "In P(1) a surplus that is not stored can then be lost only by charging and discharging at "
        "once. The results imply that the code had a dump load, and so has our main case."
    )
    spills = bool(tables["printed_equations"].surplus_is_feasible.all())
    return Finding(spills, "" if spills else "none can be, by (3.7) as printed", told)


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


@note("Sevgen 2021, Tables 3.2, 3.6 and 3.7", evidence=LINES)
def taloro_line(tables: Tables) -> str:
    line = tables.published("table_3.7").set_index("line").first_mw[9]
    plant = by_node(tables, "3.2").plant_mw["Taloro"]
    return (
        f"Experiment 1 gives Taloro's one line {line:g} MW, but Taloro has only a plant of "
        f"{plant:g} MW: no load, wind or store. The monthly designs may have had a store there "
        "that the 100 MWh threshold removed, or may not have been solved to optimality."
    )
