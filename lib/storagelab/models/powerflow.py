"""AC power flow of a radial feeder by backward/forward sweep, many cases at a time.

Loads draw constant power, and shunts are constant admittances. The base power is 1 kVA, so that
per-unit powers are kW and kvar.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from storagelab.core.checks import Floats, Ints, check_number, check_type, finite_array, is_plain
from storagelab.core.errors import InputError, SolveError
from storagelab.core.labels import columns_in_order, is_default, names_all, order
from storagelab.models.feeder import Feeder
from storagelab.models.powerflow_kernel import Tree, solve_cases


def impedance_pu(feeder: Feeder) -> Floats:
    """Resistance and reactance (2, buses) of the branch that feeds each bus."""
    ohms = np.stack([feeder.r_ohm, feeder.x_ohm])[:, feeder.branch] * (feeder.branch >= 0)
    return np.ascontiguousarray(ohms / (1000 * feeder.base_kv**2))


def _pair(active: Floats | None, reactive: Floats | None, length: int) -> Floats:
    return np.array([np.zeros(length) if part is None else part for part in (active, reactive)])


def _end_shunts(feeder: Feeder) -> Floats:
    """The kW and kvar (2, branches) that the shunt at either end of a branch draws at 1 pu."""
    siemens = _pair(feeder.g_siemens, feeder.b_siemens, len(feeder.from_bus))
    return siemens * [[500], [-500]] * feeder.base_kv**2


def _shunts(feeder: Feeder) -> Floats | None:
    """The kW and kvar (2, buses) that all shunts at each bus draw at 1 pu, if there are any."""
    given = feeder.g_siemens, feeder.b_siemens, feeder.shunt_kw, feeder.shunt_kvar
    if not any(part is not None and part.any() for part in given):
        return None
    drawn, fed = _pair(feeder.shunt_kw, feeder.shunt_kvar, len(feeder.buses)), feeder.order[1:]
    for ends in (fed, feeder.parent[fed]):
        np.add.at(drawn.T, ends, _end_shunts(feeder).T[feeder.branch[fed]])
    return drawn


def tree_of(feeder: Feeder) -> Tree:
    """The feeder as the compiled sweep takes it."""
    order, parent, forks = feeder.depth_first, feeder.parent, np.zeros(len(feeder.buses), bool)
    forks[parent[order[1:]][parent[order[1:]] != order[:-1]]] = True
    r, x = impedance_pu(feeder)
    return Tree(order, parent, forks, r, x, _shunts(feeder))


@dataclass(frozen=True, eq=False, repr=False)
class PowerFlow:
    """The cases that `power_flow` solved, one in each row.

    Columns follow `feeder.buses`, or for flows the feeder's branches. Angles and flows raise
    `InputError` if the cases were solved with `flows=False`.

    Attributes
    ----------
    feeder : Feeder
    voltage_pu : array (cases, buses)
        The voltages' magnitudes, as shares of `base_kv`.
    loss_kw : array (cases,)
        The losses of all branches and shunts, in kW.
    substation_kw : array (cases,)
        The power drawn at the substation, losses included, in kW.

    Examples
    --------
    >>> from storagelab import power_flow, read_feeder
    >>> feeder = read_feeder("case33")
    >>> flow = power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    >>> flow.voltage_pu.shape, flow.flow_kw.shape, round(flow.substation_kw[0])
    ((1, 33), (1, 32), 3918)
    """

    feeder: Feeder
    voltage_pu: Floats
    loss_kw: Floats
    substation_kw: Floats
    _sent_or_none: Floats | None

    @property
    def _sent(self) -> Floats:
        """Active and reactive power into the impedance that feeds each bus, (2, cases, buses)."""
        if self._sent_or_none is None:
            raise InputError("angles and branch flows were not kept; solve with flows=True")
        return self._sent_or_none

    @property
    def _fed(self) -> Ints:
        """The bus at the far end of each branch."""
        return np.argsort(self.feeder.branch)[1:]

    @cached_property
    def angle_deg(self) -> Floats:
        """Voltage angles against the substation's, (cases, buses)."""
        (p, q), (r, x), parent = self._sent, impedance_pu(self.feeder), self.feeder.parent
        angle = np.arctan2(r * q - x * p, self.voltage_pu[:, parent] ** 2 - r * p - x * q)
        by_bus = np.ascontiguousarray(angle.T)
        for bus in self.feeder.order[1:]:
            by_bus[bus] += by_bus[parent[bus]]
        return np.degrees(by_bus).T + 0.0

    def _entering(self, kind: int) -> Floats:
        """The power into each branch's impedance, and into its shunt at the substation's end."""
        power, shunt = self._sent[kind][:, self._fed], _end_shunts(self.feeder)[kind]
        if shunt.any():
            power += shunt * self.voltage_pu[:, self.feeder.parent[self._fed]] ** 2
        return power

    @cached_property
    def flow_kw(self) -> Floats:
        """Active power into each branch at its substation end, (cases, branches)."""
        return self._entering(0)

    @cached_property
    def flow_kvar(self) -> Floats:
        """Reactive power into each branch at its substation end, (cases, branches)."""
        return self._entering(1)

    @cached_property
    def flow_kva(self) -> Floats:
        """Apparent power at the more loaded end of each branch, (cases, branches)."""
        (p, q), rise = self._sent, self.voltage_pu / self.voltage_pu[:, self.feeder.parent]
        fed, shunts = self._fed, _end_shunts(self.feeder)
        if not shunts.any():
            return (np.sqrt(p * p + q * q) * np.maximum(rise, 1))[:, fed]
        current = (p * p + q * q) / self.voltage_pu[:, self.feeder.parent] ** 2
        far = (self._sent - impedance_pu(self.feeder)[:, None] * current)[..., fed]
        far -= shunts[:, None] * self.voltage_pu[:, fed] ** 2
        return np.sqrt(np.maximum(self.flow_kw**2 + self.flow_kvar**2, (far * far).sum(axis=0)))

    def __repr__(self) -> str:
        case, bus = np.unravel_index(self.voltage_pu.argmin(), self.voltage_pu.shape)
        return (
            f"PowerFlow({len(self.loss_kw)} case(s) on {self.feeder.name}: mean loss "
            f"{self.loss_kw.mean():.3f} kW, lowest voltage {self.voltage_pu[case, bus]:.5f} pu "
            f"at bus {self.feeder.buses[bus]})"
        )


def _loads(feeder: Feeder, p_kw: Any, q_kvar: Any) -> tuple[Floats, Floats]:
    """Both loads with the buses in the feeder's order, and the cases in that of `p_kw`."""
    if is_plain(p_kw) and is_plain(q_kvar):
        return finite_array("p_kw", p_kw, (1, 2)), finite_array("q_kvar", q_kvar, (1, 2))
    p, cases = columns_in_order("p_kw", p_kw, feeder.buses, "bus")
    q, its_cases = columns_in_order("q_kvar", q_kvar, feeder.buses, "bus")
    if cases is None or its_cases is None or cases.equals(its_cases):
        return p, q
    if is_default(cases) and not names_all(its_cases, cases):
        return p, q
    if getattr(cases, "tz", None) and getattr(its_cases, "tz", None):
        its_cases = its_cases.tz_convert(cases.tz)
    return p, q[order("q_kvar", its_cases, cases, "case")]


def power_flow(
    feeder: Feeder,
    p_kw: Any,
    q_kvar: Any,
    *,
    slack_pu: float = 1.0,
    tolerance_pu: float = 1e-8,
    flows: bool = True,
) -> PowerFlow:
    r"""Solve the AC power flow of a radial feeder by backward/forward sweep, for many cases.

    .. math::

        S_i = s_i + y_i^* |V_i|^2 + \sum_{j \text{ fed by } i} (S_j + z_j |S_j / V_j|^2), \qquad
        |V_i|^2 = |V_{\text{parent of } i}|^2 - 2 \operatorname{Re}(z_i S_i^*) - |z_i S_i / V_i|^2

    Each bus draws the constant power :math:`s_i`, through a branch of impedance :math:`z_i`.
    :math:`S_i` is the power that arrives through it. The admittance :math:`y_i` is that of the
    bus's own shunt, and half that of each branch that ends there.

    Parameters
    ----------
    feeder : Feeder
    p_kw, q_kvar : array, Series or DataFrame
        The loads in kW and kvar: (cases, buses), or (buses,) for one case. Generation is negative.
        Labels are bus numbers, in any order; the result follows `feeder.buses`.
    slack_pu : float, default 1
        The substation's voltage, as a share of `base_kv`.
    tolerance_pu : float, default 1e-8
        The sweep stops when no voltage's square moves by more than this, in pu.
    flows : bool, default True
        Whether to keep angles and branch flows, which take two thirds of the memory.

    Returns
    -------
    PowerFlow

    Raises
    ------
    InputError
        If the loads are not finite, or do not match the buses or each other.
    SolveError
        If a case does not converge, as when the feeder cannot carry it.

    References
    ----------
    Baran and Wu (1989), "Network reconfiguration in distribution systems for loss reduction and
    load balancing", IEEE Transactions on Power Delivery 4(2), for the equations and the
    33-bus feeder.

    Korjani (2019), PhD thesis, University of Cagliari, section 2.2.1.

    Examples
    --------
    >>> from storagelab import read_feeder
    >>> feeder = read_feeder("case33")
    >>> power_flow(feeder, feeder.p_kw, feeder.q_kvar)
    PowerFlow(1 case(s) on case33: mean loss 202.677 kW, lowest voltage 0.91309 pu at bus 18)
    """
    check_type("feeder", feeder, Feeder)
    check_number("slack_pu, a share of base_kv,", slack_pu, at_least=0.5, at_most=1.5)
    check_number("tolerance_pu", tolerance_pu, above=0)
    p, q = map(np.atleast_2d, _loads(feeder, p_kw, q_kvar))
    if p.shape != q.shape or p.shape[1] != len(feeder.buses) or not len(p):
        raise InputError(
            f"p_kw and q_kvar must both have the shape (cases, {len(feeder.buses)} buses) with at "
            f"least one case, not {p.shape} and {q.shape}"
        )
    voltage, (loss, drawn) = np.empty(p.shape), np.empty((2, len(p)))
    sent = np.empty((2, len(p), p.shape[1] if flows else 0))
    failed = solve_cases(
        tree_of(feeder), p, q, float(slack_pu), float(tolerance_pu), voltage, sent, loss, drawn
    )
    if failed >= 0:
        raise SolveError(
            f"the power flow of case {failed} did not converge: its {p[failed].sum():,.0f} kW and "
            f"{q[failed].sum():,.0f} kvar are probably more than {feeder.name} can carry"
        )
    return PowerFlow(feeder, voltage, loss, drawn + loss, sent if flows else None)
