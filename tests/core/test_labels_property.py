"""Every public callable, with its input in many forms: the same answer, or an `InputError`.

Each form says which of the two it must be, so that no function passes by refusing everything.
"""

import dataclasses
import inspect
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import storagelab as sl
from storagelab import InputError
from tests.test_public_names import members

BATTERY, FINE = sl.Battery(400, 50), sl.Fine("quadratic", 0.01)
COSTS = sl.IslandCosts(20, 20, 5, 50).for_hours(24)
NODES = ["port", "town", "hill"]
COAL = sl.Unit("port", 12, 60, min_mw=1, start_cost=30, lead_hours=1, no_load_per_hour=5)
GRID = sl.Grid(NODES, [("port", "town", 9), ("town", "hill", 4)], [COAL])
STORES = {"battery": sl.Store(9, 9, 0.001, 0.95), "hydro": sl.Store(3, 40, 0.0002, 0.8)}
RULES = sl.GridRules(STORES, commitment="held on")
FEEDER = sl.read_feeder("case33")
COVERED = set()


def covers(*names):
    COVERED.update(names)
    return lambda test: test


@pytest.fixture(params=[0, 1])
def rng(request):
    return np.random.default_rng(request.param)


def mixed(rng, labelled, axis=0):
    """In another order, for certain."""
    count = labelled.shape[axis]
    while (places := rng.permutation(count)).tolist() == list(range(count)):
        pass
    return labelled.take(places, axis=axis)


def clocks(count, step):
    """One span of time, in each of the ways that an index can hold it."""
    time = pd.date_range("2024-01-15", periods=count, freq=step)
    return {
        "naive": time,
        "zoned": time.tz_localize("Asia/Kolkata"),
        "seconds": time.as_unit("s"),
        "periods": time.to_period(),
        "lengths": time - time[0],
        "text": time.strftime("%Y-%m-%d %H:%M"),
        "text with offsets": time.tz_localize("Europe/Rome").astype(str),
        "objects": pd.Index(time.to_pydatetime(), dtype=object),
        "times of day": pd.Index(time.time),
        "categories": pd.CategoricalIndex(time),
        "intervals": pd.interval_range(time[0], periods=count, freq=step),
        "under one name": pd.MultiIndex.from_product([["site"], time]),
    }


def broken_clocks(rng, count, step):
    time = pd.date_range("2024-01-15", periods=count, freq=step)
    late = pd.to_timedelta(np.where(np.arange(count) > count // 2, 300, 0), unit="D")
    return {
        "a gap": time + late,
        "a gap in periods": (time + late).to_period(step),
        "a time twice": time.delete(3).insert(3, time[2]),
        "no time": time.delete(3).insert(3, pd.NaT),
        "day and month": time.strftime("%d/%m/%Y %H:%M"),
        "ranges": time.strftime("%Y-%m-%d %H:%M-") + (time + pd.Timedelta(step)).strftime("%H:%M"),
        "two levels": pd.MultiIndex.from_arrays([time.date, np.arange(count)]),
        "filtered": pd.Index(np.arange(count + 1)).delete(5),
        "shuffled numbers": mixed(rng, pd.Index(np.arange(count))),
        "naive and zoned": pd.Index([time[0].tz_localize("UTC"), *time[1:]], dtype=object),
    }


def spoiled(values):
    """Values that are not all numbers."""
    hole = np.zeros(np.shape(values), dtype=bool)
    hole.flat[1] = True
    table = (pd.Series if hole.ndim == 1 else pd.DataFrame)(np.asarray(values, dtype=float))
    yield np.ma.array(values, mask=hole)
    yield table.mask(hole)
    yield table.astype("Float64").mask(hole)
    yield table.astype(object).mask(hole, pd.NA)
    yield table.astype(object).mask(hole, "n/a")
    yield table > 0
    yield table.astype(int).astype("datetime64[s]")
    yield np.asarray(values).astype(int).astype("timedelta64[s]")


def refused(call, *arguments):
    with pytest.raises(InputError):
        call(*arguments)


def series_of(rng, kind):
    """A day of hourly values."""
    wave = np.sin(np.arange(24) * np.pi / 12) + rng.uniform(-0.3, 0.3, 24)
    return {"kw": 20 * wave, "soc": 0.5 + wave / 4, "mw": 4 + 3 * wave}[kind]


def on_grid(series):
    """One series as the wind at the hill, with nothing at the other nodes."""
    if isinstance(series, pd.Series | pd.DataFrame):
        return {"hill": series, "town": np.zeros(len(series)), "port": np.zeros(len(series))}
    return [np.zeros(len(series)), np.zeros(len(series)), series]


def level(series, mw):
    return np.outer(mw, np.ones(len(series)))


DESIGN = sl.GridDesign(np.array([[0, 1, 2], [0, 0, 9]]), np.array([[0, 1, 1], [0, 0, 2]]), [5, 6])
# For each function of a series in time: the kind of series, and numbers from its answer.
IN_TIME = {
    "Battery.soc": ("kw", lambda x, **h: sl.Battery(4000, 50).soc(x, **h)[-1]),
    "aging_cost": ("soc", lambda x, **h: sl.aging_cost(x, BATTERY, **h).total),
    "schedule_battery": (
        "kw",
        lambda x, **h: sl.schedule_battery(x, BATTERY, FINE, **h).total_cost,
    ),
    "size_island": ("mw", lambda x, **h: sl.size_island(x, level(x, 4), COSTS, **h).total_cost),
    "size_grid": (
        "mw",
        lambda x, **h: (
            sl.size_grid(GRID, [(on_grid(x), level(x, [0, 5, 0]))], RULES, **h).total_cost
        ),
    ),
    "run_grid": (
        "mw",
        lambda x, **h: (
            sl.run_grid(GRID, on_grid(x), level(x, [0, 5, 0]), RULES, DESIGN, **h).total_cost
        ),
    ),
    "size_community_storage": ("kw", lambda x: sl.size_community_storage(x, 3).capacity_kwh),
    "count_cycles": ("soc", lambda x: sl.count_cycles(x).eval("depth * count").sum()),
    "Fine.averaging": ("kw", lambda x: sl.Fine.averaging("quadratic", 90, x).beta),
}
STEP_FREE = {"count_cycles", "Fine.averaging"}
SORTED_FOR_YOU = {"aging_cost", *STEP_FREE}


@covers(*IN_TIME)
@pytest.mark.parametrize("name", IN_TIME)
def test_a_time_index_of_any_kind_sets_the_step(name):
    kind, call = IN_TIME[name]
    values = series_of(np.random.default_rng(0), kind).repeat(4)
    takes_step = name not in {*STEP_FREE, "size_community_storage"}
    expected = call(values, **({"step_hours": 0.25} if takes_step else {}))
    indexes = clocks(96, "15min")
    for form, index in indexes.items():
        assert call(pd.Series(values, index)) == expected, form
    timed = pd.Series(values, indexes["naive"])
    for same in (timed.to_frame("x"), timed.astype("Float64"), timed.astype(object)):
        assert call(same) == expected
    assert call(pd.Series(values)) == call(np.ma.array(values)) == call(values)
    if takes_step:
        assert call(timed, step_hours=0.25) == expected != call(values)
        with pytest.raises(InputError, match=r"step_hours is 1, but .* 15 min"):
            call(timed, step_hours=1)


@pytest.mark.parametrize("name", IN_TIME)
def test_another_step_at_equal_energy_gives_the_same_answer(name, rng):
    kind, call = IN_TIME[name]
    hourly = pd.Series(series_of(rng, kind), pd.date_range("2024-01-15", periods=24, freq="h"))
    parts = int(rng.choice([2, 3, 4]))
    time = pd.date_range("2024-01-15", periods=24 * parts, freq=f"{60 // parts}min")
    finer = hourly.reindex(time, method="ffill") / (parts if "community" in name else 1)
    if kind == "soc":
        finer = hourly.reindex(time).interpolate()[: hourly.index[-1]]
    # Searches stop within their gap; the rest is exact.
    tolerance = 5e-3 if name in ("schedule_battery", "size_island", "size_grid") else 1e-7
    assert call(finer) == pytest.approx(call(hourly), rel=tolerance)


@pytest.mark.parametrize("name", IN_TIME)
def test_times_in_disorder_are_sorted_or_refused(name, rng):
    kind, call = IN_TIME[name]
    values = series_of(rng, kind).repeat(4)
    timed = pd.Series(values, clocks(96, "15min")["naive"])
    for disordered in (timed[::-1], mixed(rng, timed)):
        if name in SORTED_FOR_YOU:
            assert call(disordered) == call(timed)
        else:
            refused(call, disordered)
    for form, index in broken_clocks(rng, 96, "15min").items():
        order_is_known = form in ("a gap", "a gap in periods", "filtered")
        has_no_times = form not in ("a gap", "a gap in periods", "a time twice", "no time")
        if {"count_cycles": order_is_known, "Fine.averaging": has_no_times}.get(name):
            assert call(pd.Series(values, index)) == call(values), form
        else:
            refused(call, pd.Series(values, index))
    for bad in spoiled(values):
        refused(call, bad)


def relabelled(rng, series):
    """The same labelled values in other forms."""
    other = mixed(rng, series)
    return other, other.to_dict(), other.to_frame("x"), other.astype("Float64")


def mislabelled(series):
    last = series.index[-1]
    return (
        series[1:],
        pd.concat([series[1:], series[-1:]]),
        series.drop(last).reindex(
            [*series.index[:-1], (98, 99) if isinstance(last, tuple) else 99], fill_value=1.0
        ),
    )


ENDS = pd.MultiIndex.from_arrays([FEEDER.from_bus, FEEDER.to_bus])


def loss(feeder):
    return sl.power_flow(feeder, feeder.p_kw, feeder.q_kvar).loss_kw[0]


# For each argument that goes by bus or by branch: its labelled values, and numbers from the answer.
BY_NAME = {
    "Feeder:p_kw": (pd.Series(FEEDER.p_kw, FEEDER.buses), lambda x: loss(replace(FEEDER, p_kw=x))),
    "Feeder:q_kvar": (
        pd.Series(FEEDER.q_kvar, FEEDER.buses),
        lambda x: loss(replace(FEEDER, q_kvar=x)),
    ),
    "Feeder:r_ohm": (pd.Series(FEEDER.r_ohm, ENDS), lambda x: loss(replace(FEEDER, r_ohm=x))),
    "Feeder.by_branch": (
        pd.Series(FEEDER.x_ohm, ENDS),
        lambda x: loss(replace(FEEDER, x_ohm=FEEDER.by_branch("x", x))),
    ),
    "power_flow": (
        pd.Series(FEEDER.p_kw, FEEDER.buses),
        lambda x: sl.power_flow(FEEDER, x, FEEDER.q_kvar).loss_kw[0],
    ),
    "centrality": (
        pd.Series(FEEDER.r_ohm, ENDS.swaplevel()),
        lambda x: sl.centrality(FEEDER, "closeness", x)[18],
    ),
}


@covers(*(name.partition(":")[0] for name in BY_NAME))
@pytest.mark.parametrize("name", BY_NAME)
def test_buses_and_branches_go_by_their_labels(name, rng):
    series, call = BY_NAME[name]
    expected = call(series.to_numpy())
    assert call(mixed(rng, series).to_numpy()) != expected
    for same in (*relabelled(rng, series), series.reset_index(drop=True)):
        assert call(same) == expected
    for bad in (*mislabelled(series), *spoiled(series.to_numpy())):
        refused(call, bad)


def test_cases_of_a_power_flow_go_by_their_labels(rng):
    share = pd.Series(rng.uniform(0.2, 1, 5), pd.date_range("2024", periods=5, tz="Europe/Rome"))
    p, q = (
        pd.DataFrame(np.outer(share, x), share.index, FEEDER.buses)
        for x in (FEEDER.p_kw, FEEDER.q_kvar)
    )
    expected = sl.power_flow(FEEDER, p.to_numpy(), q.to_numpy()).voltage_pu
    a, b = mixed(rng, p, 1), mixed(rng, mixed(rng, q), 1)
    rows = [row for _, row in a.iterrows()]
    for same in (
        (a, b),
        (a.T, b.T),
        (a.rename(columns=str), b.tz_convert("UTC")),
        (rows, q),
        (dict(a.items()), b),
    ):
        assert np.array_equal(sl.power_flow(FEEDER, *same).voltage_pu, expected)
    for bad in (q.shift(9, freq="D"), q.tz_localize(None), q.drop(columns=7)):
        refused(sl.power_flow, FEEDER, p, bad)


def test_scenarios_go_by_their_labels(rng):
    names, time = ["calm", "usual", "gale"], pd.date_range("2024", periods=24, freq="h")
    wind, load = (
        pd.DataFrame({n: k * series_of(rng, "mw") for k, n in enumerate(names, 1)}, time)
        for _ in "ab"
    )
    chance = pd.Series([0.7, 0.2, 0.1], names)

    def cost(wind, load, chance):
        return sl.size_island(wind, load, COSTS, probabilities=chance).total_cost

    expected = cost(wind.to_numpy().T, load.to_numpy().T, chance.to_numpy())
    other, odds = mixed(rng, load, 1), mixed(rng, chance)
    for same in (
        (wind, other, odds),
        (wind.T, other.T, odds.to_dict()),
        (dict(wind.items()), [other[n] for n in other], odds),
        (wind.reset_index(drop=True), other.reset_index(drop=True), odds),
        (wind.to_numpy().T, load, odds),
        ([wind[n].rename(f"wind {n}") for n in names], [load[n] for n in names], odds),
    ):
        assert cost(*same) == expected
    refused(cost, wind, load.rename(columns={"gale": "storm"}), chance)
    refused(cost, wind, load, chance.rename({"gale": "storm"}))
    refused(cost, wind, load.shift(100, freq="D"), chance)
    refused(cost, wind, load.tz_localize("UTC"), chance)
    refused(cost, wind.reset_index(), load, chance)
    refused(cost, pd.DataFrame(wind.to_numpy()), pd.DataFrame(load.to_numpy()), chance)


@covers("Grid", "GridDesign", "GridDesign.checked", "GridDesign.laid_on", "GridDesign.ordered_as")
@covers("GridDesign.investment", "GridDesign.table", "GridDesign.prices", "GridDesign.from_sizes")
@covers("GridOperation.costs", "GridOperation.both_ways_mw", "GridOperation.burnt_mw")
def test_nodes_stores_and_lines_go_by_their_labels(rng):
    time = pd.date_range("2024", periods=24, freq="h")
    wind = pd.DataFrame({"port": 0.0, "town": 0.0, "hill": 2 * series_of(rng, "mw")}, time)
    load = pd.DataFrame({"port": 1.0, "town": 6.0, "hill": 0.0}, time)
    arrays = wind.to_numpy().T, load.to_numpy().T
    sized = sl.size_grid(GRID, [arrays], RULES)
    a, b = mixed(rng, wind, 1), mixed(rng, load, 1)
    for same in (
        (a, b),
        (a.T, b.T),
        (dict(a.items()), [b[n] for n in b]),
        (a.reset_index(drop=True), b),
    ):
        assert sl.size_grid(GRID, [same], RULES).total_cost == sized.total_cost
    for bad in (b.drop(columns="port"), b.assign(sea=0), b.shift(1, freq="h"), *spoiled(arrays[1])):
        refused(sl.size_grid, GRID, [(a, bad)], RULES)
    refused(sl.size_grid, GRID, [({**a, "hill": a.hill.shift(1, freq="D")}, arrays[1])], RULES)

    lines = pd.DataFrame({"miles": [4, 9], "to_node": "town", "from_node": ["hill", "port"]})
    grid = sl.Grid(mixed(rng, pd.Series(NODES)), lines, pd.Series([COAL]))
    rules = replace(RULES, stores=dict(reversed(STORES.items())))
    design, run = sized.design, sized.operation
    assert design.energy_mwh.sum() > 0
    table = design.table(GRID, RULES)
    by_hand = sl.GridDesign(
        mixed(rng, pd.DataFrame(design.energy_mwh, list(STORES), NODES), 1),
        mixed(rng, pd.DataFrame(design.power_mw, list(STORES), NODES).T),
        pd.Series(design.line_mw, pd.MultiIndex.from_tuples(design.lines))[::-1],
    )
    expected = sl.run_grid(GRID, *arrays, RULES, design).total_cost
    for same in (design, by_hand):
        assert sl.run_grid(grid, a, b, rules, same).total_cost == pytest.approx(expected)
        assert same.investment(grid, rules) == pytest.approx(design.investment(GRID, RULES))
        assert same.table(grid, rules).reindex_like(table).equals(table)
        assert np.array_equal(same.checked(grid, rules).ordered_as(design).sizes, design.sizes)
    prices = sl.GridDesign.prices(grid, rules)
    assert np.array_equal(
        prices.laid_on(GRID, RULES).sizes, sl.GridDesign.prices(GRID, RULES).sizes
    )
    assert run.costs(grid, rules) == run.costs(GRID, RULES)
    busy = replace(run, charge_mw=run.charge_mw + 1, discharge_mw=run.discharge_mw + 1)
    assert np.array_equal(busy.burnt_mw(rules), busy.burnt_mw(RULES))

    elsewhere = sl.Grid(["port", "town", "sea"], [("port", "town", 9), ("town", "sea", 4)], [COAL])
    rewired = replace(GRID, lines=[("port", "town", 9), ("port", "hill", 4)])
    renamed = replace(RULES, stores={"battery": STORES["battery"], "air": STORES["hydro"]})
    for other in ((elsewhere, RULES), (rewired, RULES), (GRID, renamed)):
        refused(sl.run_grid, other[0], *arrays, other[1], design)
        refused(design.investment, *other)
    refused(run.costs, GRID, renamed)
    refused(sl.size_grid, GRID, [([a.port, a.hill, a.hill], b)], RULES)
    refused(sl.Grid, NODES, [("port", pd.NA, 9)], [])
    refused(sl.GridDesign.from_sizes, design.sizes[1:], GRID)
    refused(sl.Grid, NODES, lines.drop(columns="miles"), [COAL])
    refused(sl.Grid, NODES, lines, pd.DataFrame([dataclasses.asdict(COAL)]))


@covers("GridOperation.part", "GridOperation.joined")
def test_an_operation_is_cut_and_joined_in_hours(rng):
    wind = on_grid(series_of(rng, "mw").repeat(2))
    run, hourly = (
        sl.run_grid(GRID, wind, level(wind[0], [0, 5, 0]), RULES, DESIGN, step_hours=h).operation
        for h in (0.5, 1)
    )
    parts = [run.part(slice(6)), run.part(slice(6, None))]
    assert [(part.hours, part.steps) for part in parts] == [(6, 12), (18, 36)]
    assert sl.GridOperation.joined(parts).costs(GRID, RULES) == run.costs(GRID, RULES)
    refused(sl.GridOperation.joined, [run, hourly])


XU = sl.AgingModel()
FORMULAS = {
    "AgingModel.fade": XU.fade,
    "AgingModel.depth_stress": XU.depth_stress,
    "AgingModel.soc_stress": XU.soc_stress,
    "AgingModel.temperature_stress": XU.temperature_stress,
    "Fine.__call__": FINE,
    "Fine.deviation_at_slope": FINE.deviation_at_slope,
}


@covers(*FORMULAS)
@pytest.mark.parametrize("name", FORMULAS)
def test_a_formula_keeps_each_value_in_its_place(name, rng):
    call = FORMULAS[name]
    values = mixed(rng, pd.Series(rng.uniform(0.1, 0.9, 8) + 290 * ("temperature" in name)))
    for same in (values, values.astype("Float64"), values.astype(object), values.tolist()):
        assert np.array_equal(call(same), call(values.to_numpy()))
    for bad in spoiled(values.to_numpy()):
        refused(call, bad)


@covers("Tariff", "Tariff.on", "Tariff.bill", "schedule_on_tariff", "size_battery", "rank_sites")
def test_a_planners_calls_take_their_step_from_any_clock(rng):
    load, buy = rng.uniform(100, 900, 24), rng.uniform(0.1, 0.4, 24)
    tariff, size = sl.Tariff(buy, 0.05), {"energy_kwh": 50, "power_kw": 50}
    calls = [
        lambda x, **h: tariff.bill(x, **h).total.sum(),
        lambda x, **h: sl.schedule_on_tariff(BATTERY, tariff, x, **h).total_cost,
        lambda x, **h: sl.size_battery(tariff, x, **size, **h).nearest.saving_per_year,
        lambda x, **h: sl.rank_sites(FEEDER, x, load / 9, buses=[18], **h).table.loss_kwh[18],
    ]
    for call in calls:
        right = call(load, step_hours=0.25)
        for name, index in clocks(24, "15min").items():
            assert call(pd.Series(load, index)) == pytest.approx(right), name
        for index in broken_clocks(rng, 24, "15min").values():
            refused(call, pd.Series(load, index))
        for bad in spoiled(load):
            refused(call, bad)


# Callables that take single numbers, each with arguments that are right.
OF_NUMBERS = {
    "AgingModel": (sl.AgingModel, dataclasses.asdict(XU)),
    "AgingModel.prices": (lambda **h: XU.prices(BATTERY, **h), {"step_hours": 1}),
    "AgingModel.from_datasheet": (
        sl.AgingModel.from_datasheet,
        {"cycles": 6000, "depth": 0.8, "calendar_years": 15},
    ),
    "AgingModel.from_warranty": (
        sl.AgingModel.from_warranty,
        {"years": 10, "cycles": 3650, "depth": 0.8, "end_of_life_fade": 0.3},
    ),
    "DemandCharge": (sl.DemandCharge, {"per_kw": 12}),
    "Ratchet": (sl.Ratchet, {"share": 0.8, "months": 11}),
    "Times": (lambda start: sl.Times((start, 21)), {"start": 7}),
    "AgingModel.cycle_life": (XU.cycle_life, {"depth": 0.8}),
    "AgingModel.calendar_life_years": (XU.calendar_life_years, {"soc": 0.5}),
    "Investment": (sl.Investment, vars(sl.Investment())),
    "Period": (sl.Period, {"per_kwh": 0.2}),
    "Battery": (sl.Battery, vars(BATTERY)),
    "Battery.limits": (BATTERY.limits, {"step_hours": 1}),
    "Feeder.position": (FEEDER.position, {"bus": 7}),
    "Fine": (sl.Fine, vars(FINE)),
    "Fine.tariff": (FINE.tariff, {"step_hours": 1}),
    "GridRules": (sl.GridRules, vars(RULES)),
    "IslandCosts": (sl.IslandCosts, vars(COSTS)),
    "IslandCosts.for_hours": (COSTS.for_hours, {"hours": 24}),
    "Line": (lambda miles: sl.Grid(NODES, [sl.Line("port", "town", miles)], []), {"miles": 3}),
    "Store": (sl.Store, vars(STORES["hydro"])),
    "StoreLimits": (sl.StoreLimits, vars(sl.StoreLimits(1, 9, 1, 9))),
    "Unit": (sl.Unit, vars(replace(COAL, ramp_mw=5))),
}


@covers(*OF_NUMBERS)
@pytest.mark.parametrize("name", OF_NUMBERS)
def test_a_single_number_may_come_from_a_table_but_must_be_one(name):
    call, right = OF_NUMBERS[name]
    numbers = [key for key, value in right.items() if type(value) in (int, float)]
    assert numbers
    for key in numbers:
        column = pd.Series([right[key]] * 2)
        assert call(**{**right, key: column[0]}) == call(**right)
        for bad in (column, pd.NA, np.nan, "1", pd.Timedelta("1h"), np.timedelta64(1, "h")):
            with pytest.raises(InputError):
                call(**{**right, key: bad})


@covers("read_load", "read_series", "read_feeder", "read_tariff")
def test_a_reader_takes_files_and_not_tables():
    for read in (sl.read_load, sl.read_series, sl.read_feeder, sl.read_tariff):
        refused(read, pd.Series([1.0, 2.0]))
        refused(read, pd.DataFrame([[1.0, 2.0]]))


# Only the library makes these, from input that it has checked.
RESULTS = {
    *("AgingCost", "CommunityStorage", "Design", "GridOperation", "GridPlan", "GridSizing"),
    *("IslandPlan", "IslandSizing", "Operation", "PowerFlow", "Running", "Schedule"),
    *("StepFine", "StepLimits", "WearPrices", "InputError", "SolveError", "RepairWarning"),
    *("BatterySizing", "Metered", "Rates", "RunningTotalWarning", "Service", "SiteRanking"),
    *("Peaks", "TariffSchedule"),
}
# These take the name of an attribute, or a bound that the library works out.
NO_DATA = {"Grid.each_plant", "GridRules.each_store", "StoreLimits.largest"}
# These take the periods, sizes and plain arrays that the calls above have checked.
NO_DATA |= {"TimeOfUse", "TimeOfUse.at", "BatterySizing.at", "BatterySizing.schedule_of"}
NO_DATA |= {"Investment.price", "Metered.bills", "Rates.free", "Rates.exported_kw", "Rates.bill"}
NO_DATA |= {"Rates.per_hour", "Rates.peaks_kw", "Rates.by_month", "Rates.netted_kwh"}
NO_DATA |= {"Rates.ceilings_kw", "Rates.traded_kwh", "Rates.battery_range_kw", "Ratchet.ties"}
NO_DATA |= {"Peaks.monthly", "Peaks.adding", "TimeOfUse.is_overlaid", "TimeOfUse.numbers_at"}
NO_DATA |= {"Investment.subsidy_on", "Investment.break_even_price"}
# Quotes have names and no times. test_hand_over.py has their refusals.
NO_DATA |= {"BatterySizing.compare_quotes", "BatterySizing.to_excel"}


def test_every_public_callable_is_covered():
    public = set(sl.__all__)
    for name in sl.__all__:
        if inspect.isclass(kind := getattr(sl, name)):
            methods = members(kind).items()
            public |= {
                f"{name}.{m}" for m, f in methods if len(inspect.signature(f).parameters) > 1
            }
    assert public == COVERED | RESULTS | NO_DATA
