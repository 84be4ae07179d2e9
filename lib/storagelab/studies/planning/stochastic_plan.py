"""The controller's plan for the next day, by stochastic dynamic programming.

A plan is the expected cost of all that follows a step, for each state after it. The state has three
parts: how far the load lies from its forecast, the charge, and the most that a step of the plan has
added to the charges on peaks. The last lies in the lanes of a vector.
"""

import math
from typing import NamedTuple

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled, compiled_in_place
from storagelab.core.simd import LANES, in_lanes, larger, smaller, spread
from storagelab.models.battery import StepLimits, power_for
from storagelab.studies.planning.forecast import WIDEST, Calendar

# The points of a plan: in the load, as multiples of its typical deviation, and in the charge.
DEVIATIONS, CHARGES = 9, 13
APART = 2 * WIDEST / (DEVIATIONS - 1)
SPIKE_HOURS = 1  # for which the charge must hold a spike down
WARY_DAYS = 7  # in which spikes as high as the battery's power are feared, though none was seen


class Terms(NamedTuple):
    """The battery and the contract."""

    limits: StepLimits
    curtails: bool  # at a negative price
    export_limit_kw: float
    import_limit_kw: float
    grid_charging: bool
    battery_export: bool
    final_soc: float  # negative if it is free
    penalty: float  # for a kW over the import limit


class Site(NamedTuple):
    """What the controller knows from the start, and the series that it reads as they come."""

    terms: Terms
    load_kw: Floats
    prices: Floats  # (buy and sell, steps), for a kW through one step
    calendar: Calendar
    model: Floats  # of `load_model`
    peak_of: Ints  # (rows, steps), or −1
    per_kw: Floats  # of each peak
    later_kw: Floats  # (rows, days, 2, samples), of `later_peaks_kw`
    wear: Floats  # at each of a plan's charges; a step costs the difference
    rent: Floats  # the calendar aging of a step at each


class Step(NamedTuple):
    """One step at one load, with the range of the battery's power."""

    load_kw: float
    buy: float
    sell: float
    exported_kw: float  # at most
    lowest_kw: float
    highest_kw: float


@compiled_in_place
def step_at(terms: Terms, load_kw: float, buy: float, sell: float) -> Step:
    """What the contract allows at this load and these prices."""
    most = terms.limits.power_kw
    exported = 0.0 if terms.curtails and sell < 0 else terms.export_limit_kw
    lowest = -min(most, max(load_kw + (exported if terms.battery_export else 0.0), 0.0))
    highest = most if terms.grid_charging else min(most, max(-load_kw, 0.0))
    highest = max(min(highest, terms.import_limit_kw - load_kw), lowest)
    return Step(load_kw, buy, sell, exported, lowest, highest)


@compiled_in_place
def energy_cost(terms: Terms, step: Step, power_kw: float) -> float:
    """What the step's energy costs with the battery at this power."""
    meter = max(step.load_kw + power_kw, -step.exported_kw)
    over = max(meter - terms.import_limit_kw, 0.0)
    return meter * (step.buy if meter > 0 else step.sell) + terms.penalty * over


@compiled_in_place
def peak_cost(site: Site, paid_kw: Floats, now: int, at: int, meter_kw: float) -> float:
    """What an import in the step `at` adds to the charges on peaks, as expected `now`.

    It adds nothing up to what a peak has reached, or will reach on a later day in any case.
    """
    today, cost = site.calendar.day[now], 0.0
    ahead, samples = min(site.calendar.day[at] - today, 1), site.later_kw.shape[3]
    for row in range(len(site.peak_of)):
        peak = site.peak_of[row, at]
        if peak >= 0 and meter_kw > paid_kw[peak]:
            for n in range(samples):
                free_kw = max(paid_kw[peak], site.later_kw[row, today, ahead, n])
                cost += site.per_kw[peak] * max(meter_kw - free_kw, 0.0) / samples
    return cost


@compiled_in_place
def place_among(points: Floats, value: float) -> float:
    """Where a value lies among rising points: from 0, and beyond the last if it is."""
    n = 0
    while n < len(points) - 2 and value > points[n + 1]:
        n += 1
    return max(n + (value - points[n]) / max(points[n + 1] - points[n], 1e-12), 0.0)


@compiled_in_place
def forecast_of(site: Site, now: int, at: int) -> tuple[float, float, float]:
    """The mean load in the step `at`, its typical deviation and that one's correlation."""
    days = site.calendar.day
    today, kind, slot = days[now], site.calendar.kind[days[at]], site.calendar.slot[at]
    model = site.model
    return model[today, kind, slot, 0], model[today, kind, slot, 1], model[today, kind, slot, 2]


@compiled_in_place
def _expected_price(site: Site, which: int, now: int, at: int) -> float:
    """A step's price if it is published, and else the last that is at the same time of day."""
    known, day = site.calendar.known[which, now], site.calendar.steps_a_day
    if at >= known:
        at -= ((at - known) // day + 1) * day
    return site.prices[which, at if at >= 0 else known - 1]


@compiled_in_place
def _try(site: Site, move: float, bill: float, place: float, after: Floats, best: Floats) -> None:
    """Lower `best` where it is cheaper to move by so many points of charge, from each of them.

    `place` is what that step's import adds to the peaks, among the lanes.
    """
    whole, lane = math.floor(move), min(int(place), LANES - 2)
    share, ahead, lowest, wear = move - whole, in_lanes(after), in_lanes(best), site.wear
    # An index without a sign spares the check for a negative one.
    left, right = np.uint64(lane), np.uint64(lane + 1)
    for start in range(max(-whole, 0), min(CHARGES - whole - (share > 0), CHARGES)):
        a, b = np.uint64(start + whole), np.uint64(start + whole + (share > 0))
        later, reached = ahead[a], wear[a]
        if share > 0:
            later += share * (ahead[b] - later)
            reached += share * (wear[b] - reached)
        if place > 0:
            low = after[a, left] + share * (after[b, left] - after[a, left])
            high = after[a, right] + share * (after[b, right] - after[a, right])
            later = larger(later, spread(low + (place - lane) * (high - low)))
        worn = abs(reached - wear[np.uint64(start)])
        lowest[start] = smaller(lowest[start], later + (bill + worn))


@compiled_in_place
def _step_back(site: Site, step: Step, levels: Floats, after: Floats, best: Floats) -> None:
    """Fill `best` (charges, lanes) with the least cost from this step on.

    It tries the powers at which the cost bends: the limits, rest, a meter at zero or at one of the
    `levels` of the lanes, and each that leads to another point of charge.
    """
    limits, lowest = site.terms.limits, in_lanes(best)
    apart = (limits.high - limits.low) / (CHARGES - 1)
    for start in range(CHARGES):
        lowest[start] = np.inf
        if step.highest_kw < 0:  # the import limit may ask for more charge than there is
            lacking = energy_cost(site.terms, step, -start * apart / limits.drain)
            lowest[start] = in_lanes(after)[0] + lacking
    down = max(math.ceil(step.lowest_kw * limits.drain / apart), 1 - CHARGES)
    up = min(math.floor(max(step.highest_kw, 0.0) * limits.gain / apart), CHARGES - 1)
    for n in range(down - LANES - 3, up + 1):
        corner = down - 1 - n
        if corner < 0:
            power = power_for(n * apart, limits)
        elif corner < LANES:
            power = levels[corner] - step.load_kw
        else:
            power = (-step.load_kw, step.lowest_kw, step.highest_kw)[corner - LANES]
        if step.lowest_kw <= power <= step.highest_kw:
            rate = limits.gain if power > 0 else limits.drain
            move = float(n) if corner < 0 else power * rate / apart
            place = place_among(levels, step.load_kw + power)
            _try(site, move, energy_cost(site.terms, step, power), place, after, best)


@compiled_in_place
def _reaches(kw: float, height_kw: float) -> float:
    """The chance that a spike of this mean height rises by so much."""
    return math.exp(-max(kw, 0.0) / height_kw)


@compiled_in_place
def _find_rent(site: Site, paid_kw: Floats, now: int, at: int, rent: Floats) -> None:
    """Fill `rent` with the cost of entering the step `at` with each charge: aging, and spikes.

    A spike lies beyond the plan's points of load. What the battery cannot take of it may add to
    the peaks, or break the import limit.
    """
    calendar, limits, today = site.calendar, site.terms.limits, site.calendar.day[now]
    model = site.model[today, calendar.kind[calendar.day[at]], calendar.slot[at]]
    foot_kw, chance, height_kw = model[0] + WIDEST * model[1], model[3], max(model[4], 1e-9)
    if today < WARY_DAYS:
        chance = max(chance, 1 / (calendar.steps_a_day * (today + 1)))
        height_kw = max(height_kw, limits.power_kw)
    ahead, samples = min(calendar.day[at] - today, 1), site.later_kw.shape[3]
    per_kw = site.terms.penalty * _reaches(site.terms.import_limit_kw - foot_kw, height_kw)
    for row in range(len(site.peak_of)):
        peak = site.peak_of[row, at]
        for n in range(samples if peak >= 0 else 0):
            free_kw = max(paid_kw[peak], site.later_kw[row, today, ahead, n])
            per_kw += site.per_kw[peak] * _reaches(free_kw - foot_kw, height_kw) / samples
    steps = max(SPIKE_HOURS * calendar.steps_a_day / 24, 1.0)
    kw_a_point = (limits.high - limits.low) / (CHARGES - 1) / limits.drain / steps
    for s in range(CHARGES):
        left_kw = height_kw * _reaches(min(s * kw_a_point, limits.power_kw), height_kw)
        rent[s] = site.rent[s] + chance * per_kw * left_kw


@compiled_in_place
def _expect(
    correlation: float, rent: Floats, before: Floats, after: Floats, chances: Floats
) -> None:
    """Fill `after` with the mean of `before` over the deviation that follows each, and the rent."""
    source, target, middle = in_lanes(before), in_lanes(after), DEVIATIONS // 2
    narrow = APART**2 / (1 - correlation**2) / 3
    for n in range(DEVIATIONS):
        total = 0.0
        for m in range(DEVIATIONS):  # Student's t with 5 degrees of freedom, for its heavy tails
            x = 1 + (m - middle - correlation * (n - middle)) ** 2 * narrow
            chances[m] = 1 / (x * x * x)
            total += chances[m]
        for s in range(CHARGES):
            mean = spread(0.0)
            for m in range(DEVIATIONS):
                mean += chances[m] * source[m * CHARGES + s]
            target[n * CHARGES + s] = mean * (1 / total) + rent[s]


@compiled_in_place
def _find_levels(site: Site, paid_kw: Floats, now: int, costs: Floats, levels: Floats) -> None:
    """Choose the `costs` of the lanes, and find for each step the imports that add those."""
    power_kw, day, top_kw, most = site.terms.limits.power_kw, site.calendar.day, 0.0, 1e-3
    for at in range(now, now + len(levels)):
        mean, typical, _ = forecast_of(site, now, at)
        high_kw = mean + WIDEST * typical + power_kw / 4
        top_kw, most = max(top_kw, high_kw), max(most, peak_cost(site, paid_kw, now, at, high_kw))
    for k in range(len(levels)):
        same = k > 0 and day[now + k] == day[now + k - 1]
        for row in range(len(site.peak_of)):
            same = same and site.peak_of[row, now + k] == site.peak_of[row, now + k - 1]
        for lane in range(LANES):
            costs[lane] = most * (lane / (LANES - 1)) ** 2
            low, high = 0.0, 4 * (top_kw + power_kw)
            for _ in range(0 if same else 20):
                middle = (low + high) / 2
                dearer = peak_cost(site, paid_kw, now, now + k, middle) > costs[lane]
                low, high = (low, middle) if dearer else (middle, high)
            levels[k, lane] = levels[k - 1, lane] if same else low * (1 + 1e-6 * lane)


@compiled
def make_plan(
    site: Site, paid_kw: Floats, now: int, plan: Floats, costs: Floats, ends: Floats
) -> None:
    """Fill `plan` (steps from `now`, DEVIATIONS, CHARGES, LANES), and the `costs` of its lanes.

    `ends` has the worth of charge at each time of day. It closes this plan, which then renews it.
    """
    steps, terms, slots = len(plan), site.terms, site.calendar.slot
    levels, before = np.empty((steps, LANES)), np.empty((DEVIATIONS, CHARGES, LANES))
    chances, rent, limits = np.empty(DEVIATIONS), np.empty(CHARGES), terms.limits
    _find_levels(site, paid_kw, now, costs, levels)
    for s in range(CHARGES):
        end = ends[slots[now + steps - 1], s]
        if now + steps == len(site.load_kw):
            off = terms.final_soc - limits.low - s * (limits.high - limits.low) / (CHARGES - 1)
            end = terms.penalty / 100 * abs(off) / limits.gain if terms.final_soc >= 0 else 0.0
        for n in range(DEVIATIONS):
            for lane in range(LANES):
                plan[steps - 1, n, s, lane] = end + costs[lane]
    for k in range(steps - 1, 0, -1):
        mean, typical, _ = forecast_of(site, now, now + k)
        buy, sell = _expected_price(site, 0, now, now + k), _expected_price(site, 1, now, now + k)
        for n in range(DEVIATIONS):
            step = step_at(terms, mean + (n * APART - WIDEST) * typical, buy, sell)
            _step_back(site, step, levels[k], plan[k, n], before[n])
        _find_rent(site, paid_kw, now, now + k, rent)
        _expect(forecast_of(site, now, now + k - 1)[2], rent, before, plan[k - 1], chances)
    for k in range(min(steps, len(ends))):
        for s in range(CHARGES):
            ends[slots[now + k], s] = (
                plan[k, DEVIATIONS // 2, s, 0] - plan[k, DEVIATIONS // 2, 0, 0]
            )
