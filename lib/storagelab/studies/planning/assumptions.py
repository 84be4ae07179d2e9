"""What a sizing rests on, in words, so that no input is in force unseen."""

from typing import Any

from storagelab.models.battery import Battery
from storagelab.studies.planning.metered import Metered
from storagelab.studies.planning.schedule import Scheduler
from storagelab.studies.planning.tariff import Tariff


def _based_on(inputs: dict[str, Any]) -> list[str]:
    """Pandas keeps the names through arithmetic, but only those of one operand."""
    files = {name: getattr(series, "attrs", {}).get("files") for name, series in inputs.items()}
    return [f"{name} based on: {', '.join(names)}" for name, names in files.items() if names]


def _load(metered: Metered) -> str:
    load, _, hours, time = metered
    period = "" if time is None else f", {time[0]:%Y-%m-%d} to {time[-1]:%Y-%m-%d}"
    steps = f"{len(load):,} steps of {60 * hours:g} min{period}"
    if not load.any():
        return f"none, so the battery only trades; {steps}"
    drawn, surplus = (hours * side.clip(0).sum() for side in (load, -load))
    return (
        f"{steps}; {drawn:,.0f} kWh drawn, {surplus:,.0f} kWh of surplus, "
        f"a peak of {load.max():,.1f} kW"
    )


def _control(scheduler: Scheduler) -> str:
    if scheduler.control == "forecast":
        return "on forecasts from the past, with no knowledge of the future"
    hours = scheduler.lookahead_hours
    return f"with perfect foresight{'' if hours is None else f' for {hours:g} hours'}"


def assumptions(tariff: Tariff, net_load_kw: Any, scheduler: Scheduler, like: Battery) -> list[str]:
    """A line of "Name: words" for the load, each term of the tariff, the battery and its aging."""
    aging = scheduler.aging
    prices = {"Prices to buy": tariff.buy_per_kwh, "Prices to sell": tariff.sell_per_kwh}
    return [
        *_based_on({"Load": net_load_kw, **prices}),
        f"Net load: {_load(scheduler.metered)}",
        *tariff.terms,
        f"Efficiency: {like.charge_efficiency * like.discharge_efficiency:.1%} for the round trip, "
        f"between {like.min_soc:.0%} and {like.max_soc:.0%} of the energy",
        f"Aging: {aging.end_of_life_fade:.0%} of the capacity is lost after "
        f"{aging.calendar_life_years():.1f} years at rest, or by {aging.cycle_life(0.8):,.0f} "
        "cycles of 80% alone",
        f"Control: {_control(scheduler)}",
    ]
