"""A battery on a whole tariff as one programme, written from the contract's words. No aging.

It takes plain terms, and shares no code with the library. A falling tier takes a binary variable.
"""

import highspy
import numpy as np
import pandas as pd

BIG = 1e5


def least_bill(battery, load, buy, sell, **terms):
    """`load`, `buy` and `sell` are Series on one index. The battery ends where it began."""
    lp, time, b = highspy.Highs(), load.index, battery
    lp.silent()
    hours = (time[1] - time[0]) / pd.Timedelta(hours=1)

    def highest(values):
        top = lp.addVariable(-highspy.kHighsInf)
        for value in values:
            lp.addConstr(top >= value)
        return top

    def tiers(amount, first, steps):
        """What tiers add to the first price."""
        total = 0
        for start, price in steps:
            if price > first:
                above = highest([amount - start, 0.0])
            else:
                above, passed = lp.addVariable(), lp.addBinary()
                lp.addConstr(above <= BIG * passed)
                lp.addConstr(above <= amount - start + BIG * (1 - passed))
            total, first = total + (price - first) * above, price
        return total

    meter, stored = [], b.initial_soc * b.energy_kwh
    for kw in load:
        most_in = b.power_kw if terms.get("grid_charging", True) else min(b.power_kw, max(-kw, 0))
        most_out = b.power_kw if terms.get("battery_export", True) else min(b.power_kw, max(kw, 0))
        charge, discharge = lp.addVariable(0, most_in), lp.addVariable(0, most_out)
        after = lp.addVariable(b.min_soc * b.energy_kwh, b.max_soc * b.energy_kwh)
        gain = charge * b.charge_efficiency - discharge * (1 / b.discharge_efficiency)
        lp.addConstr(after == stored + hours * gain)
        meter.append(kw + charge - discharge)
        lp.addConstr(meter[-1] <= terms.get("import_limit_kw", BIG))
        stored = after
    lp.addConstr(stored == b.initial_soc * b.energy_kwh)

    def peak(chosen):
        return highest([0.0, *(meter[t] for t in np.flatnonzero(chosen))])

    months = time.month.unique()
    peaks = [peak(time.month == month) for month in months]
    yearly, bills, credit = terms.get("per_kw_year", 0) / 12 * highest(peaks), [], 0
    netted = {"step": [np.arange(len(time))], "hour": [time.floor("h")], "month": [buy, sell]}
    groups = load.groupby([time.month, *netted[terms.get("netting", "step")]]).indices
    for n, month in enumerate(months):
        energy, kwh = [], []
        for steps in (steps for key, steps in groups.items() if key[0] == month):
            net = hours * lp.qsum(meter[t] for t in steps)
            kwh.append(highest([net, 0.0]))
            energy.append(
                buy.iloc[steps].mean() * kwh[-1] - sell.iloc[steps].mean() * (kwh[-1] - net)
            )
        cost = lp.qsum(energy) + tiers(lp.qsum(kwh), 0, terms.get("energy_surcharges", ()))
        if terms.get("carry_credit"):
            left = lp.addVariable()
            cost, credit = highest([cost - credit + left, 0.0]), left
        share, back = terms.get("ratchet", (0, 0))
        billed = highest([peaks[n], *(share * x for x in peaks[max(n - back, 0) : n])])
        per_kw = terms.get("per_kw", 0)
        cost = cost + yearly + per_kw * billed + tiers(billed, per_kw, terms.get("kw_tiers", ()))
        for price, counts in terms.get("timed", ()):
            cost = cost + price * peak(counts & (time.month == month))
        bills.append(highest([cost, terms.get("minimum", -BIG)]))
    lp.setOptionValue("mip_rel_gap", 1e-7)
    lp.minimize(lp.qsum(bills))
    assert lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return lp.getObjectiveValue()
