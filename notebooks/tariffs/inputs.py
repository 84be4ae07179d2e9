"""A site's load, PV and tariff, as params.yaml names them, on one time index."""

from typing import Any, NamedTuple

import pandas as pd

from storagelab.core.errors import InputError, naming
from storagelab.core.steps import HOUR, weekdays_known
from storagelab.core.workspace import own_path
from storagelab.inputs.own import dated_series, in_own_step, on_year_of
from storagelab.inputs.params.fields import Source
from storagelab.models.aging import AgingModel
from storagelab.studies.planning.metered import HOURLY_PEAKS
from storagelab.studies.planning.tariff import Tariff
from storagelab.studies.planning.time_of_use import TimeOfUse, as_price
from storagelab.studies.planning.urdb import read_tariff
from tariffs.params import Battery, Params, PriceFile, Section

SHORTEST, AVERAGED = pd.Timedelta(minutes=5), pd.Timedelta(minutes=15)


class Site(NamedTuple):
    """`sources` names the files, and `notes` says what was done to make them fit together."""

    tariff: Tariff
    load_kw: pd.Series
    pv_kw: pd.Series
    notes: list[str]
    sources: list[str]

    @property
    def net_load_kw(self) -> pd.Series:
        """Load less generation."""
        net = (self.load_kw - self.pv_kw).rename("net_load_kw")
        net.attrs = dict(self.load_kw.attrs)
        return net


def _step(series: pd.Series) -> pd.Timedelta:
    return series.index[1] - series.index[0]


def _at_step(series: pd.Series, step: pd.Timedelta, key: str) -> pd.Series:
    """Each value held through shorter steps, or the means of whole longer ones."""
    own = _step(series)
    if own % step and step % own:
        raise InputError(f"{key} has steps of {own}, which do not fit those of {step}")
    if own >= step:
        time = pd.date_range(series.index[0], periods=len(series) * (own // step), freq=step)
        return pd.Series(series.to_numpy().repeat(own // step), time)
    steps = series.resample(step)
    return steps.mean()[steps.count() == step // own]


def _joined(series: dict[str, pd.Series], notes: list[str]) -> pd.DataFrame:
    """The period that all cover, on the first one's clock, in its step or a price's shorter."""
    dated = dated_series(series)
    first = next(iter(dated))
    zone = dated[first].index.tz
    for key, one in dated.items():
        if (one.index.tz is None) != (zone is None):
            raise InputError(f"only one of {first} and {key} has a time zone. Give both a `tz`.")
    step = min(_step(one) for key, one in dated.items() if key == first or key != "tariffs.pv")
    if step < SHORTEST:
        notes.append(f"Steps under five minutes were averaged over {AVERAGED.seconds // 60}.")
        step = AVERAGED
    parts = {
        key: _at_step(one.tz_convert(zone) if zone else one, step, key)
        for key, one in dated.items()
    }
    table = pd.concat(parts, axis="columns", join="inner")
    if len(table) < 2:
        spans = "; ".join(f"{key} {one.index[0]} to {one.index[-1]}" for key, one in dated.items())
        raise InputError(f"the series have no steps in common: {spans}")
    if len(table) < len(parts[first]):
        notes.append(
            f"Only {table.index[0]:%Y-%m-%d} to {table.index[-1]:%Y-%m-%d} is in all the files, "
            f"which leaves out {1 - len(table) / len(parts[first]):.2%} of {first}."
        )
    for key in (key for key in series if key not in dated):
        table[key] = on_year_of(series[key], pd.DatetimeIndex(table.index))
        notes.append(f"{key} is a typical year, so its days do not match the others' weather.")
    table.attrs = {}
    return table.rename_axis("time")


def _price(given: Any, key: str, table: pd.DataFrame) -> Any:
    if isinstance(given, PriceFile):
        return (given.factor * table[key] + given.add_per_kwh).rename("per_kwh")
    return as_price(key, given)


def read_site(section: Section) -> Site:
    """What the section `tariffs` of params.yaml describes."""
    terms = section.tariff
    sources = {"tariffs.load": (section.load, "kW"), "tariffs.pv": (section.pv, "kW")}
    prices = {"tariffs.tariff.buy": terms.buy, "tariffs.tariff.sell": terms.sell}
    sources |= {
        key: (price, "per kWh") for key, price in prices.items() if isinstance(price, PriceFile)
    }
    series = {
        key: in_own_step(source, key, unit)
        for key, (source, unit) in sources.items()
        if source is not None
    }
    if not series:
        raise InputError("tariffs needs a load, PV or a file of prices, which sets the period")
    notes = [
        f"{key} was repaired in {len(repairs)} place(s)."
        for key, one in series.items()
        if (repairs := one.attrs.get("repairs"))
    ]
    if section.load and section.load.exports and section.pv:
        notes.append("The load is net of its exports, so tariffs.pv counts as further PV.")
    table = _joined(series, notes)
    nothing = pd.Series(0.0, table.index)
    load_kw, pv_kw = (table.get(key, nothing) for key in ("tariffs.load", "tariffs.pv"))
    if pv_kw.sum() < 0:
        raise InputError("tariffs.pv is negative on the whole, but must be the power generated")
    buy, sell = (_price(price, key, table) for key, price in prices.items())
    if terms.urdb:
        path = own_path(terms.urdb, "tariffs.tariff.urdb")
        reading = terms.model_dump(include={"ignore", "power_factor"})
        tariff = read_tariff(path, sell_per_kwh=sell, **reading, **terms.terms)
        if sell is not None:
            notes.append(
                "Exports earn `sell`. For the rate's own selling prices, set that to null."
            )
    else:
        with naming("tariffs.tariff"):
            tariff = Tariff(buy, sell, **terms.terms)
    held = section.load and _step(series["tariffs.load"]) == HOUR > _step(load_kw)
    if held and tariff.all_demand_charges:
        notes.append(HOURLY_PEAKS)
    if isinstance(tariff.buy_per_kwh, TimeOfUse) and str(table.index.tz) == "UTC":
        notes.append(
            "The tariff's hours are taken as UTC. For a local clock, set the load's `to_tz`."
        )
    load_kw = load_kw.rename("load_kw")
    load_kw.attrs = {"weekdays_known": weekdays_known(series.get("tariffs.load", nothing))}
    return Site(tariff, load_kw, pv_kw.rename("pv_kw"), notes, _sources(section))


def _sources(section: Section) -> list[str]:
    terms = section.tariff
    sources = {"Load": section.load, "PV": section.pv, "Buy": terms.buy, "Sell": terms.sell}
    named = [
        f"{name} from: {', '.join(x.files)}" for name, x in sources.items() if isinstance(x, Source)
    ]
    if terms.urdb:
        named.append(f"Rate from: {terms.urdb}")
    if warranty := section.battery.warranty:
        named.append(
            f"Warranty: {1 - warranty.end_of_life_fade:.0%} of the capacity after "
            f"{warranty.years:g} years and {warranty.cycles:,.0f} cycles of {warranty.depth:.0%}"
        )
    return named


def left_from_the_example(section: Section, example: Section) -> list[str]:
    """A warning, if the load is the user's but other inputs are still the made-up ones."""

    def inputs(one: Section) -> dict[str, Any]:
        tariff = {f"tariff.{key}": value for key, value in one.tariff}
        return {"pv": one.pv, **tariff, "quotes": one.quotes}

    theirs, unset = (
        inputs(example),
        {f"tariff.{key}": x.default for key, x in type(section.tariff).model_fields.items()},
    )
    same = [key for key, x in inputs(section).items() if x and x == theirs[key] != unset.get(key)]
    if section.load == example.load or not same:
        return []
    return [f"Still as in the made-up example, so check that they are yours: {', '.join(same)}."]


def aging_of(battery: Battery) -> AgingModel:
    """From the warranty, or else the datasheet."""
    if battery.warranty:
        return AgingModel.from_warranty(**battery.warranty.model_dump())
    assert battery.datasheet
    return AgingModel.from_datasheet(**battery.datasheet.model_dump(exclude_none=True))


def sizing_terms(params: Params) -> dict[str, Any]:
    """The keywords of `size_battery` that params.yaml sets."""
    p = params.tariffs
    battery = p.battery.model_dump(exclude={"warranty", "datasheet"})
    search = {"energy_kwh": p.energy_kwh, "power_kw": p.power_kw, "workers": params.workers}
    with naming("tariffs.battery"):
        return battery | {"aging": aging_of(p.battery)} | p.money.model_dump() | search
