"""Where on a feeder a battery with a given schedule does the most good."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats, check_number, check_type, finite_array
from storagelab.core.errors import InputError, SolveError
from storagelab.core.notices import abbreviate
from storagelab.core.steps import Timed, common_step, timed_series, timed_table, with_rows
from storagelab.digits import about
from storagelab.models.feeder import Feeder
from storagelab.models.powerflow import power_flow

CASES_AT_ONCE = 500_000  # steps times buses, which bounds the memory
SAME_SHARE, SAME_HOURS = 0.01, 1  # times outside the limits are equal within this


@dataclass(frozen=True, eq=False, repr=False)
class SiteRanking:
    """What a battery's schedule does to a feeder from each bus.

    Attributes
    ----------
    table : DataFrame
        A row for each bus, best first: its `rank`, which ties share; `loss_kwh`; `lowest_pu` and
        `highest_pu` of all voltages; and `hours_out_of_band`. A feeder with ratings also has
        `highest_loading`, as a share of a rating, and `hours_overloaded`.
    without : Series
        The same with no battery.
    failed : tuple of int
        Buses from which the power flow has no solution. They are not in the table.

    Examples
    --------
    >>> from storagelab import rank_sites, read_feeder
    >>> rank_sites(read_feeder("case33"), [3000, 3000], [0, 0], buses=[6, 18]).best
    (6, 18)
    """

    table: pd.DataFrame
    without: pd.Series
    failed: tuple[int, ...] = ()

    @property
    def best(self) -> tuple[int, ...]:
        """The buses that tie for the first rank."""
        return tuple(sorted(self.table.index[self.table["rank"] == 1].tolist()))

    @property
    def verdict(self) -> str:
        """The answer in words."""
        first, words = self.table.iloc[0], f"Bus {self.best[0]} is best."
        if len(self.best) > 1:
            words = f"Buses {abbreviate(self.best)} tie for best."
        if len(self.best) == len(self.table) > 1:
            words = "The site makes no difference that the model can tell."
        losses = (about(row.loss_kwh, 1e-3) for row in (first, self.without))
        words += " The feeder then loses {} kWh, against {} with no battery.".format(*losses)
        limits = {
            "hours_out_of_band": "voltage is out of band",
            "hours_overloaded": "branch is overloaded",
        }
        for column, fault in limits.items():
            if first.get(column, 0) or self.without.get(column, 0):
                words += (
                    f" A {fault} for {first[column]:,g} hours, against {self.without[column]:,g}."
                )
        if self.failed:
            words += f" The power flow fails with the battery at bus {abbreviate(self.failed)}."
        return words

    def __repr__(self) -> str:
        return f"{self.verdict}\n{self.table.head(10)}"

    def _repr_html_(self) -> str:
        return f"<p>{self.verdict}</p>{self.table.to_html(max_rows=20)}"


def _by_bus(feeder: Feeder, name: str, load: Any, nominal: Floats, step_hours: Any) -> Timed:
    """A load as (buses, steps), or as one series that is to be spread over the buses."""
    if isinstance(load, np.ndarray | list) and np.ndim(load) == 2:
        load = np.asarray(load).T
    elif isinstance(load, pd.DataFrame) and load.shape[1] == 1:
        load = load.iloc[:, 0]
    elif isinstance(load, pd.DataFrame) and isinstance(load.columns, pd.RangeIndex):
        load = load.T if load.shape[1] == len(feeder.buses) != len(load) else load
    table = timed_table(name, load, step_hours, feeder.buses.tolist())
    if table.values.ndim == 1:
        if nominal.sum() <= 0:
            raise InputError(f"{feeder.name} has no nominal load by which to spread {name}")
        return table
    if len(table.values) != len(feeder.buses):
        raise InputError(
            f"{name} must be one series, or have a column for each of the {len(feeder.buses)} "
            f"buses, not {len(table.values)}"
        )
    return with_rows(table, feeder.buses.tolist(), "bus")


@dataclass(frozen=True, eq=False)
class _LoadFlows:
    feeder: Feeder
    load_kw: Floats
    load_kvar: Floats | None
    step_hours: float
    band_pu: float
    slack_pu: float

    def _loads(self, steps: slice) -> tuple[Floats, Floats]:
        """Active and reactive load, (steps, buses). By default a bus keeps its power factor."""
        p, q = self.feeder.p_kw, self.feeder.q_kvar
        if self.load_kw.ndim == 1:
            share = self.load_kw[steps, None] / p.sum()
            return share * p, share.clip(0) * q
        kw = self.load_kw[:, steps].T.copy()
        if self.load_kvar is not None:
            return kw, self.load_kvar[:, steps].T
        return kw, kw.clip(0) * np.divide(q, p, out=np.zeros_like(q), where=p > 0)

    def rate(self, place: int, power_kw: Floats) -> dict[str, float]:
        """The feeder's figures with the battery at this position among the buses."""
        ratings, parts = self.feeder.rating_kva, []
        length = max(CASES_AT_ONCE // len(self.feeder.buses), 1)
        for first in range(0, len(power_kw), length):
            kw, kvar = self._loads(steps := slice(first, first + length))
            kw[:, place] += power_kw[steps]
            flow = power_flow(
                self.feeder, kw, kvar, slack_pu=self.slack_pu, flows=ratings is not None
            )
            loading = 0 * flow.loss_kw if ratings is None else (flow.flow_kva / ratings).max(axis=1)
            parts.append(
                [flow.loss_kw, flow.voltage_pu.min(axis=1), flow.voltage_pu.max(axis=1), loading]
            )
        loss_kw, lowest, highest, loading = np.hstack(parts)
        outside = np.maximum(1 - lowest, highest - 1) > self.band_pu
        row = {
            "loss_kwh": loss_kw.sum() * self.step_hours,
            "lowest_pu": lowest.min(),
            "highest_pu": highest.max(),
            "hours_out_of_band": outside.sum() * self.step_hours,
        }
        if ratings is not None:
            row["highest_loading"] = loading.max()
            row["hours_overloaded"] = (loading > 1).sum() * self.step_hours
        return row


def _ranked(table: pd.DataFrame, tie: float) -> pd.DataFrame:
    """Best first: by the hours outside the limits, and then by losses."""
    hours, ranks = table.filter(like="hours_").sum(axis=1), pd.Series(0, table.index)
    while (left := ranks == 0).any():
        fewest = hours[left].min()
        as_few = hours <= fewest + max(SAME_SHARE * fewest, min(SAME_HOURS, fewest))
        losses = table.loss_kwh[left & as_few]
        ranks[losses.index[losses <= (1 + tie) * losses.min()]] = 1 + (~left).sum()
    table.insert(0, "rank", ranks)
    return table.sort_values(["rank", "loss_kwh"], kind="stable")


def rank_sites(
    feeder: Feeder,
    load_kw: Any,
    power_kw: Any,
    *,
    buses: Any = None,
    load_kvar: Any = None,
    band_pu: float = 0.05,
    slack_pu: float = 1.0,
    tie: float = 0.001,
    step_hours: float | None = None,
) -> SiteRanking:
    r"""Put one schedule at each bus in turn, and rank the buses by the AC power flow.

    The best bus has the fewest hours with a voltage out of band or a branch overloaded, and among
    those the lowest losses :math:`\sum_t \tau \sum_b R_b |I_{bt}|^2`.

    Parameters
    ----------
    feeder : Feeder
    load_kw : Series, array or DataFrame
        The feeder's whole net load in kW, which is spread over the buses as their nominal loads
        are; or a table with a row for each step and a column for each bus.
    power_kw : Series or array
        The battery's power in each step, in kW. Charging is positive.
    buses : list of int, optional
        The candidates. By default all, the substation too.
    load_kvar : array or DataFrame, optional
        Reactive loads in kvar, beside a table of `load_kw`. By default a load keeps its bus's
        nominal power factor, and a surplus has none.
    band_pu : float, default 0.05
        The acceptable distance of a voltage from 1 pu.
    slack_pu : float, default 1
        The substation's voltage, in pu.
    tie : float, default 0.001
        Losses that differ by less than this share are equal. So are times outside the limits
        within an hour or 1%, unless one is more than twice the other.
    step_hours : float, optional
        The step of plain arrays, in hours. By default that of a time index, or else one hour.

    Returns
    -------
    SiteRanking

    Raises
    ------
    InputError
        If the load and the schedule cover different steps, or a bus is unknown.
    SolveError
        If the power flow fails with no battery, or with it at every candidate.

    Examples
    --------
    >>> from storagelab import read_feeder
    >>> sites = rank_sites(read_feeder("case33"), [1000, 3700], [300, -300], buses=[2, 18])
    >>> sites.best, round(float(sites.without.lowest_pu), 3)
    ((18,), 0.913)
    """
    check_type("feeder", feeder, Feeder)
    check_number("band_pu, a share,", band_pu, above=0, at_most=0.5)
    check_number("tie", tie, at_least=0, at_most=1)
    load = _by_bus(feeder, "load_kw", load_kw, feeder.p_kw, step_hours)
    series = [load, power := timed_series("power_kw", power_kw, step_hours)]
    if load_kvar is not None:
        series.append(_by_bus(feeder, "load_kvar", load_kvar, feeder.p_kw, step_hours))
        if load.values.ndim == 1 or series[2].values.ndim == 1:
            raise InputError("with load_kvar, both loads need a column for each bus")
    hours = common_step(*series, step_hours=step_hours)
    if len(lengths := {one.values.shape[-1] for one in series}) > 1 or 0 in lengths:
        counts = ", ".join(f"{one.name} has {one.values.shape[-1]}" for one in series)
        raise InputError(f"the series need the same number of steps, and at least one: {counts}")
    numbers = feeder.buses if buses is None else np.unique(finite_array("buses", buses, (0, 1)))
    places = [feeder.position(int(bus) if bus % 1 == 0 else bus, "buses") for bus in numbers]
    if not places:
        raise InputError("buses is empty")

    reactive = None if load_kvar is None else series[2].values
    study = _LoadFlows(feeder, load.values, reactive, hours, band_pu, slack_pu)
    without, rows, failed = study.rate(0, 0 * power.values), {}, []
    for place in places:
        try:
            rows[int(feeder.buses[place])] = study.rate(place, power.values)
        except SolveError:
            failed.append(int(feeder.buses[place]))
    if not rows:
        raise SolveError(f"{feeder.name} cannot carry this schedule at any of the candidate buses")
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("bus")
    return SiteRanking(_ranked(table, tie), pd.Series(without, name="no battery"), tuple(failed))
