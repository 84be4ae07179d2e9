"""A controller that cannot see the future.

It plans at midnight, and again when prices are published. In each step it sees the load, and takes
the power for which that step and all that the plan expects to follow cost least. Its reserve and
its target for a peak are no settings: they are what the forecast's past errors make worth keeping.
"""

import numpy as np

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.core.simd import LANES
from storagelab.models.battery import power_for
from storagelab.studies.planning.stochastic_plan import (
    APART,
    CHARGES,
    DEVIATIONS,
    WIDEST,
    Site,
    Step,
    Terms,
    energy_cost,
    forecast_of,
    make_plan,
    peak_cost,
    place_among,
    step_at,
)

HOURS_AHEAD, HOURS_OF_NEWS = 30, 35  # that a plan covers: from midnight, and from new prices


@compiled_in_place
def _between(values: Floats, place: float) -> float:
    below = min(int(place), len(values) - 2)
    return values[below] + (place - below) * (values[below + 1] - values[below])


@compiled_in_place
def _power_range(terms: Terms, step: Step, left: int, soc: float) -> tuple[float, float]:
    """What battery and contract allow and, as far as they do, the final charge in `left` steps."""
    limits = terms.limits
    low = max(step.lowest_kw, power_for(limits.low - soc, limits))
    high = max(min(step.highest_kw, power_for(limits.high - soc, limits)), low)
    if terms.final_soc < 0:
        return low, high
    least = power_for(terms.final_soc - left * limits.power_kw * limits.gain - soc, limits)
    most = power_for(terms.final_soc + left * limits.power_kw * limits.drain - soc, limits)
    return min(max(least, low), high), min(max(most, low), high)


@compiled_in_place
def _option(site: Site, paid_kw: Floats, now: int, soc: float, number: int) -> float:
    """A power at which the cost bends: to a point of the plan, or to a level of a peak."""
    limits = site.terms.limits
    if number < CHARGES:
        level = limits.low + number * (limits.high - limits.low) / (CHARGES - 1)
        return power_for(level - soc, limits)
    row, sample = divmod(number - CHARGES, site.later_kw.shape[3] + 1)
    peak = site.peak_of[row, now]
    level = site.later_kw[row, site.calendar.day[now], 0, sample - 1] if sample else paid_kw[peak]
    return level - site.load_kw[now] if peak >= 0 and level >= paid_kw[peak] else np.inf


@compiled_in_place
def _choose(
    site: Site, paid_kw: Floats, now: int, soc: float, ahead: Floats, costs: Floats, spent: float
) -> float:
    """The cheapest power. `ahead` is what follows, by the charge and the `costs` of the peaks."""
    terms, limits = site.terms, site.terms.limits
    step = step_at(terms, site.load_kw[now], site.prices[0, now], site.prices[1, now])
    low, high = _power_range(terms, step, len(site.load_kw) - 1 - now, soc)
    apart = (limits.high - limits.low) / (CHARGES - 1)
    start, least, best = (soc - limits.low) / apart, np.inf, 0.0
    for number in range(-4, CHARGES + len(site.peak_of) * (site.later_kw.shape[3] + 1)):
        if number < 0:  # rest comes first, and wins a tie
            power = min(max((0.0, -step.load_kw, low, high)[number + 4], low), high)
        else:
            power = _option(site, paid_kw, now, soc, number)
        if low <= power <= high:
            end = start + power * (limits.gain if power > 0 else limits.drain) / apart
            peaks = peak_cost(site, paid_kw, now, now, step.load_kw + power)
            s, lane = (
                min(max(int(end), 0), CHARGES - 2),
                min(place_among(costs, spent + peaks), LANES - 1),
            )
            cost = _between(ahead[s], lane)
            cost += (end - s) * (_between(ahead[s + 1], lane) - cost) + peaks
            cost += energy_cost(terms, step, power)
            cost += abs(_between(site.wear, max(end, 0.0)) - _between(site.wear, start))
            if cost < least - 1e-10 * (1 + abs(cost)):
                least, best = cost, power
    return best


@compiled
def run(site: Site, soc: float, ties: Floats) -> Floats:
    """The battery's power in each step. `ties` are those of a ratchet, to earlier months."""
    calendar, limits, count = site.calendar, site.terms.limits, len(site.load_kw)
    hour, planned, spent = calendar.steps_a_day / 24, 0, 0.0
    plan = np.zeros((int(HOURS_OF_NEWS * hour), DEVIATIONS, CHARGES, LANES))
    power_kw, paid_kw, costs = np.zeros(count), np.zeros(len(site.per_kw)), np.zeros(LANES)
    ends, ahead = np.zeros((calendar.steps_a_day, CHARGES)), np.zeros((CHARGES, LANES))
    for now in range(count):
        known, before = calendar.known, max(now - 1, 0)
        news = max(known[0, now] - known[0, before], known[1, now] - known[1, before]) > 2 * hour
        if now == 0 or news or calendar.day[now] != calendar.day[before]:
            for month in range(len(ties)):
                for earlier in range(month):
                    paid_kw[month] = max(paid_kw[month], ties[month, earlier] * paid_kw[earlier])
            steps = min(int((HOURS_OF_NEWS if news else HOURS_AHEAD) * hour), count - now)
            make_plan(site, paid_kw, now, plan[:steps], costs, ends)
            planned, spent = now, 0.0
        mean, typical, _ = forecast_of(site, now, now)
        deviation = min(max((site.load_kw[now] - mean) / max(typical, 1e-9), -WIDEST), WIDEST)
        place, k = (deviation + WIDEST) / APART, now - planned
        n = min(int(place), DEVIATIONS - 2)
        for s in range(CHARGES):
            for lane in range(LANES):
                below, above = plan[k, n, s, lane], plan[k, n + 1, s, lane]
                ahead[s, lane] = below + (place - n) * (above - below) - costs[lane]
        power = power_kw[now] = _choose(site, paid_kw, now, soc, ahead, costs, spent)
        soc += power * (limits.gain if power > 0 else limits.drain)
        soc, meter_kw = min(max(soc, limits.low), limits.high), site.load_kw[now] + power
        spent += peak_cost(site, paid_kw, now, now, meter_kw)
        for row in range(len(site.peak_of)):
            if site.peak_of[row, now] >= 0:
                paid_kw[site.peak_of[row, now]] = max(paid_kw[site.peak_of[row, now]], meter_kw)
    return power_kw
