"""The best size of a battery on a tariff."""

from dataclasses import replace
from typing import Any, Literal

import joblib

from storagelab.core.checks import check_number, check_type, finite_array
from storagelab.models.aging import XU, AgingModel
from storagelab.models.battery import Battery
from storagelab.studies.dispatch.problem import MOST_STEPS
from storagelab.studies.planning.assumptions import assumptions
from storagelab.studies.planning.decision import BatterySizing, short_period_note
from storagelab.studies.planning.investment import Investment
from storagelab.studies.planning.metered import HOURLY_PEAKS
from storagelab.studies.planning.schedule import Scheduler, check_control
from storagelab.studies.planning.search import COARSE, FINE, Search, ladders
from storagelab.studies.planning.tariff import Tariff
from storagelab.studies.planning.valuation import Valuation


def _notes(scheduler: Scheduler) -> list[str]:
    metered = scheduler.metered
    notes = short_period_note(len(metered.net_load_kw) * metered.step_hours)
    if scheduler.control == "foresight" and scheduler.lookahead_hours is None:
        notes.append(
            "The schedules know all prices and loads in advance, so the value is a ceiling."
        )
    if scheduler.control == "forecast" and len(metered.net_load_kw) * metered.step_hours < 24 * 180:
        notes.append("The controller begins with no past to learn from, which costs it much here.")
    if not metered.net_load_kw.any():
        notes.append("Trading earns in proportion to the size, so your connection sets the power.")
    elif metered.net_load_kw.min() == 0 and (metered.net_load_kw == 0).mean() > 0.1:
        notes.append(
            "The load is often zero and never negative, like a meter's import alone. If the site "
            "exports, give both columns to read_load()."
        )
    if metered.rates.demand_per_kw.any() and metered.step_hours > 0.5:
        notes.append(HOURLY_PEAKS)
    return notes + metered.rates.notes


def size_battery(
    tariff: Tariff,
    net_load_kw: Any = None,
    *,
    control: Literal["forecast", "foresight"] = "forecast",
    cost_per_kwh: float = 400,
    cost_per_kw: float = 0,
    fixed_cost: float = 0,
    upkeep_per_kwh_year: float = 0,
    discount_rate: float = 0.07,
    price_escalation: float = 0,
    subsidy: float = 0,
    subsidy_share: float = 0,
    aging: AgingModel = XU,
    round_trip_efficiency: float = 0.9,
    min_soc: float = 0.1,
    max_soc: float = 0.9,
    energy_kwh: Any = None,
    power_kw: Any = None,
    also_per_kwh: Any = None,
    lookahead_hours: float | None = None,
    step_hours: float | None = None,
    workers: int = 0,
    progress: bool | None = None,
) -> BatterySizing:
    r"""Find the energy and the power of the battery that pays best, or that none pays.

    .. math:: \max_{E,\,P}\; -I(E, P) + \sum_k \frac{(1 + g)^{k - 1} S_k - U}{(1 + r)^k}

    Each size is run over the whole period, new and worn out, and ends with the charge that
    it began with. That gives its savings :math:`S_k` and its life. Wear is priced at what a longer
    life is worth, so the schedules do not depend on the battery's price, and `BatterySizing.at`
    can use them again for another.

    Parameters
    ----------
    tariff : Tariff
        The period is scaled to a year: savings on energy by its hours, and on demand by its months.
    net_load_kw : Series or array, optional
        Load less generation, in kW, best for a whole year. None is trading alone.
    control : {"forecast", "foresight"}, default "forecast"
        How each size is run: as in `schedule_on_tariff`, by a controller that cannot see the
        future. The value with foresight is the result's `ceiling`.
    cost_per_kwh, cost_per_kw, fixed_cost : float, default 400, 0, 0
        The parts of the investment :math:`I`, in the tariff's money.
    upkeep_per_kwh_year : float, default 0
        The upkeep :math:`U`, in money per kWh and year.
    discount_rate : float, default 0.07
        The real interest :math:`r`, as a share a year.
    price_escalation : float, default 0
        :math:`g`: the share by which the tariff's prices rise in a year, beyond inflation.
    subsidy, subsidy_share : float, default 0
        A sum, and a share of the price, that are paid at the start.
    aging : AgingModel, default Xu's LMO cell
        See `AgingModel.from_warranty`.
    round_trip_efficiency : float, default 0.9
        From the grid and back, as a share. Each way has its square root.
    min_soc, max_soc : float, default 0.1 and 0.9
        The usable range, as shares of the nominal energy.
    energy_kwh, power_kw : float or list of float, optional
        The sizes to try, each energy with each power. One that is not given is searched for, anew
        for each value of the other: by doubling and halving, and then in steps of √2. Trading alone
        has the power of the export limit, or else 1,000 kW.
    also_per_kwh : list of float, optional
        Other values of `cost_per_kwh` whose best sizes are to be in the table.
    lookahead_hours : float, optional
        Run each size with perfect foresight for so many hours, in place of `control`.
    step_hours : float, optional
        The step of plain arrays, in hours.
    workers : int, default 0
        How many sizes run at once; 0 for one a core, up to four. It changes no result.
    progress : bool, optional
        Whether to count the sizes on a bar. By default in a terminal or a notebook.

    Returns
    -------
    BatterySizing

    Raises
    ------
    InputError
        If the prices do not cover the load, the load is not in kW or has more than 250,000 steps,
        a size, cost or share is out of range, or no size keeps the import limit.
    SolveError
        If a schedule cannot be solved.

    Examples
    --------
    A load of 10 kW, whose price is high for four hours of each day:

    >>> import numpy as np
    >>> from storagelab import Tariff
    >>> buy = np.tile([0.1] * 20 + [0.5] * 4, 7)
    >>> sizing = size_battery(Tariff(buy, 0), [10] * 168, energy_kwh=[25, 50, 100], power_kw=10)
    >>> float(sizing.best.energy_kwh), sizing.at(cost_per_kwh=2000).best
    (50.0, None)
    """
    check_type("tariff", tariff, Tariff)
    check_control(control)
    check_type("aging", aging, AgingModel)
    check_number("round_trip_efficiency, a share,", round_trip_efficiency, above=0, at_most=1)
    check_number("min_soc", min_soc)
    check_number("max_soc", max_soc)
    check_number("workers", workers, at_least=0)
    costs = cost_per_kwh, cost_per_kw, fixed_cost, upkeep_per_kwh_year
    terms = Investment(*costs, discount_rate, price_escalation, subsidy, subsidy_share)
    metered = tariff.on(net_load_kw, step_hours, prorate=True)
    each_way = round_trip_efficiency**0.5
    like = Battery(1, 1, 0, each_way, each_way, (min_soc + max_soc) / 2, min_soc, max_soc)
    scheduler = Scheduler(
        metered, aging, control if lookahead_hours is None else "foresight", lookahead_hours
    )
    prices = [] if also_per_kwh is None else finite_array("also_per_kwh", also_per_kwh).tolist()
    others = [replace(terms, cost_per_kwh=price) for price in prices]
    fit_in_memory = max(MOST_STEPS // len(metered.net_load_kw), 1)
    search = Search(
        Valuation(scheduler, like, terms),
        ladders(metered, energy_kwh, power_kw),
        _notes(scheduler),
        int(workers) or min(joblib.cpu_count(), 4, fit_in_memory),
        progress,
        assumptions(tariff, net_load_kw, scheduler, like),
    )
    sizes = search.climb(terms, [], rounds=(COARSE, FINE))
    for each in (*others, terms):
        sizes = search.climb(each, sizes)
    return search.sizing(terms, sorted(sizes))
