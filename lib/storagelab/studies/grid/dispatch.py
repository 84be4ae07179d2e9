"""P(2), the operation of a given design, as arrays for HiGHS.

It is the programme of `programme.py` in fewer rows: capacities are bounds on variables, so that a
new design is solved from the last one's basis, and a line has one flow with a sign.
"""

from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.errors import SolveError
from storagelab.digits import dot
from storagelab.solve.cuts import Cut
from storagelab.solve.highs_lp import Matrix
from storagelab.studies.grid.capacity_lp import FREE
from storagelab.studies.grid.commitment import Commitment
from storagelab.studies.grid.design import GridDesign
from storagelab.studies.grid.network import Grid
from storagelab.studies.grid.operation import GridOperation
from storagelab.studies.grid.period import Period
from storagelab.studies.grid.rules import GridRules

UNIT_STATES = ("on", "started", "idle")  # x, y and v
# On windows this small, these heuristics of HiGHS take longer than the search that they spare.
SLOW_HEURISTICS = ("rins", "rens", "feasibility_jump", "root_reduced_cost")
# Many ways of taking turns to charge and discharge cost nearly the same, and proving one of them
# best can take for ever. Unlike a limit on time, one on nodes gives the same answer in every run.
DIRECTION_NODES = 200
# Stored energy is valued anew at most this often, while two valuations cut the gap to this share.
VALUATIONS, PROGRESS = 12, 0.7
TRACE_MW = 1e-7
# A window has many best operations, which leave different states to the next. These break the tie:
# a cost is put off, and energy is kept in store, wherever that makes no difference in the window.
DISCOUNT_PER_HOUR, WORTH_PER_MWH_HOUR = 1e-7, 1e-6


def memory_hours(grid: Grid) -> int:
    """How far back the past can bind a unit."""
    return max([1, *(plant.lead_hours for plant in grid.plants)])


class OpenDispatch(NamedTuple):
    """An operation whose design is still to be chosen."""

    matrix: Matrix
    capacity: Ints  # for each column, the place in a design's `sizes` of what bounds it
    store_rows: Ints  # the rows of each technology, in one order
    states: Ints  # the columns of the `UNIT_STATES`, as (3, plants, hours)
    ways: Ints  # those of charge and discharge, as (2, stores, hours)


class Dispatch:
    """One period's operation, to be solved for one design after another.

    It continues the operation `before`. Without one, all units are on at any output, and the
    stores are empty or, if `cyclic`, as full as they end. A design's stores must be among those
    `built`, by technology and node; by default that is all of them.
    """

    def __init__(
        self,
        grid: Grid,
        rules: GridRules,
        period: Period,
        before: GridOperation | None = None,
        cyclic: bool = False,
        built: Any = True,
    ) -> None:
        self._grid, self._rules, self._past = grid, rules, memory_hours(grid)
        self._period, self._cyclic = period, cyclic
        m, nodes = Matrix(), period.load_mw.shape
        self._built = np.broadcast_to(built, (len(rules.stores), len(grid.nodes)))
        technology, node = np.nonzero(self._built)
        eta, om = rules.efficiency[technology, 0], 1000 * rules.each_store("om_per_kwh")[technology]
        stores = len(node), period.hours
        # Charge and discharge are measured inside the store.
        self._charge, self._discharge = m.variables(stores, 0), m.variables(stores, 0, om * eta)
        self._level = m.variables(stores, 0)
        self._flow = m.variables((len(grid.lines), period.hours), 0)
        dump = rules.dump_per_mwh
        self._dump = m.variables(nodes, 0 if dump is None else np.inf, dump or 0)
        self._unserved = m.variables(nodes, np.inf, rules.unserved_per_mwh)
        self._add_units(m, period.hours, before)

        net = period.load_mw - period.wind_mw
        balance = m.constrain(net, net, (1, self._unserved), (-1, self._dump))  # (3.7)
        m.add(balance[node], eta, self._discharge)
        m.add(balance[node], -1 / eta, self._charge)
        m.add(balance[grid.sites], 1, self._output[:, self._past :])
        m.add(balance[grid.ends[0]], -1, self._flow)
        m.add(balance[grid.ends[1]], 1, self._flow)

        self._wind_mw = period.wind_mw
        if rules.beyond_wind_per_mwh:
            beyond = m.variables(nodes, np.inf, rules.beyond_wind_per_mwh)
            m.constrain(-np.inf, period.wind_mw, (1, self._dump), (-1, beyond))

        start, carried = np.zeros(stores), np.ones(period.hours)
        start[..., 0], carried[0] = before.level_mwh[self._built, -1] if before else 0, cyclic
        earlier = -carried, np.roll(self._level, 1, axis=1)
        moves = (-1, self._charge), (1, self._discharge)
        self._carry = m.constrain(start, start, (1, self._level), earlier, *moves)  # (3.13)
        # One way at a time implies that both ways together stay within the power.
        self._both = (
            m.constrain(-np.inf, 0, (1, self._charge), (1, self._discharge))
            if rules.ban_binds
            else None
        )
        self._allowed = np.ones((2, *stores))  # to charge, and to discharge
        self._free_states = m.columns[:2, self._states]
        self._choices = bool((m.columns[0, self._states] < m.columns[1, self._states]).any())
        self._matrix, self._balance, self._costs = m, balance, m.columns[2]
        self._peak_mw = abs(net).sum(axis=0).max() + grid.each_plant("max_mw").sum() + 1
        self._highs: highspy.Highs | None = None

    @property
    def _solver(self) -> highspy.Highs:
        if self._highs is None:
            self._highs = self._matrix.highs()
            self._highs.setOptionValue("presolve", "off")  # it pays only with whole numbers
        return self._highs

    @property
    def variables(self) -> int:
        return self._matrix.columns.shape[1]

    def _by_site(self, by_store: Any) -> Any:
        """(stores, hours) as (technologies, nodes, hours), with zeros where none is built."""
        values = np.zeros((*self._built.shape, by_store.shape[1]), by_store.dtype)
        values[self._built] = by_store
        return values

    def start_from(self, other: "Dispatch | None") -> None:
        """Begin the simplex method where it ended for another period, if that was as long."""
        if other is not None and other._period.hours == self._period.hours:
            self._solver.setBasis(other._solver.getBasis())

    def release(self) -> None:
        """Give back the solver's memory, some 60 MB for a month. The next solve starts afresh."""
        self._highs = None

    def _add_units(self, m: Matrix, hours: int, before: GridOperation | None) -> None:
        """(3.2)–(3.6). The first columns hold the past, and are fixed."""
        grid, past = self._grid, self._past
        shape, now = (len(grid.plants), past + hours), np.arange(past + hours) >= past
        self._output = m.variables(
            shape, grid.each_plant("max_mw"), now * grid.each_plant("om_per_mwh")
        )
        prices = grid.each_plant("no_load_per_hour"), grid.each_plant("start_cost"), 0
        self._states = np.array([m.variables(shape, 1, now * price) for price in prices])
        always_on = np.array([1, 0, 0])[:, None]
        m.columns[:2, self._states[..., :past]] = always_on[..., None]
        if before:
            known = min(past, before.steps)
            for name, columns in zip(UNIT_STATES, self._states, strict=True):
                m.columns[:2, columns[:, past - known : past]] = getattr(before, name)[:, -known:]
            m.columns[:2, self._output[:, past - 1]] = before.output_mw[:, -1]

        for unit, plant in enumerate(grid.plants):
            (on, started, idle), output = self._states[:, unit], self._output[unit]
            this, last, lead = slice(past, None), slice(past - 1, -1), plant.lead_hours
            if plant.ramp < plant.max_mw:
                m.constrain(-plant.ramp, plant.ramp, (1, output[this]), (-1, output[last]))
            if plant.flexible or self._rules.commitment == "held on":
                m.columns[:2, self._states[:, unit, this]] = always_on
                m.columns[0, output[this]] = plant.min_mw
                continue
            for limit, low, high in ((plant.min_mw, 0, np.inf), (plant.max_mw, -np.inf, 0)):
                m.constrain(low, high, (1, output[this]), (-limit, on[this]), (limit, idle[this]))
            if self._rules.commitment == "printed" and not plant.no_load_per_hour:
                m.columns[:2, self._states[:2, unit, this]] = always_on[:2]  # idling beats stopping
                continue
            m.constrain(0, np.inf, (1, started[this]), (-1, on[this]), (1, on[last]))
            m.constrain(-np.inf, 1, (1, started[this]), (1, on[last]))
            if self._rules.commitment != "strict" or not lead:  # or idling implies it
                m.constrain(0, np.inf, (1, on[this]), (-1, started[this]))
            if self._rules.commitment == "strict":
                recent = [(-1, started[past - back : len(on) - back]) for back in range(lead)]
                m.constrain(0, 0, (1, idle[this]), *recent)
            else:
                left = np.minimum(lead, np.arange(len(on))[::-1])  # the rest may fall after the end
                rows = m.constrain(0, np.inf, (-left, started))
                for ahead in range(lead + 1):
                    m.add(rows[: len(on) - ahead], 1, idle[ahead:])

    def _bound(self, columns: Ints, lower: Any, upper: Any) -> None:
        low, high = (
            np.broadcast_to(x, columns.shape).ravel().astype(float) for x in (lower, upper)
        )
        self._matrix.columns[:2, columns.ravel()] = low, high
        if self._highs is not None:
            self._highs.changeColsBounds(columns.size, columns.ravel().astype(np.int32), low, high)

    def _install(self, design: GridDesign) -> None:
        power = design.power_mw[self._built, None]
        self._bound(np.array([self._charge, self._discharge]), 0, power * self._allowed)
        if self._both is not None:
            built = np.broadcast_to(power, self._both.shape)
            for row, mw in zip(self._both.ravel().tolist(), built.ravel().tolist(), strict=True):
                self._solver.changeRowBounds(row, -np.inf, mw)
        self._bound(self._level, 0, design.energy_mwh[self._built, None])
        self._bound(self._flow, -design.line_mw[:, None], design.line_mw[:, None])

    def _solved(self) -> bool:
        status, ends = self._solver.getModelStatus(), highspy.HighsModelStatus
        found = self._solver.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible
        return status == ends.kOptimal or (status == ends.kSolutionLimit and found)

    def _solve(self) -> float:
        solver = self._solver
        solver.run()
        if not self._solved():
            solver.clearSolver()  # a kept basis can be ill-conditioned
            solver.run()
        if not self._solved():
            status = solver.getModelStatus()
            hint = "; a surplus may have nowhere to go" if self._rules.dump_per_mwh is None else ""
            raise SolveError(f"HiGHS reports: {solver.modelStatusToString(status)}{hint}")
        return float(solver.getObjectiveValue())

    def cut(self, design: GridDesign) -> Cut:
        """The cost with commitment relaxed, and its slope in each of the design's `sizes`."""
        self._install(design)
        cost = self._solve()
        solution = self._solver.getSolution()
        duals = np.asarray(solution.col_dual)
        rent = np.minimum(duals, 0)
        of_power = (rent[np.array([self._charge, self._discharge])] * self._allowed).sum(axis=0)
        if self._both is not None:
            of_power += np.minimum(solution.row_dual, 0)[self._both]
        slope = GridDesign(
            self._by_site(rent[self._level]).sum(axis=2),
            self._by_site(of_power).sum(axis=2),
            -np.abs(duals[self._flow]).sum(axis=1),
        ).sizes
        return Cut(cost, cost - float(dot(slope, design.sizes)), slope)

    def with_capacities(self, largest: GridDesign) -> OpenDispatch:
        """This operation, with the states and directions fixed so far, for any smaller design."""
        m, sizes = deepcopy(self._matrix), largest.sizes
        place: Any = GridDesign.from_sizes(np.arange(len(sizes), dtype=float), self._grid)
        back = m.variables(self._flow.shape, 0)  # a capacity bounds from above only
        m.add(self._balance[self._grid.ends[0]], 1, back)
        m.add(self._balance[self._grid.ends[1]], -1, back)
        ways, store_rows = np.array([self._charge, self._discharge]), [self._carry]
        of_energy, of_power = place.energy_mwh[self._built], place.power_mw[self._built]
        limits = [(of_energy, self._level), (of_power, ways)]
        limits.append((place.line_mw, np.array([self._flow, back])))
        if self._both is not None:
            limits.append((of_power, both := m.variables(self._both.shape, 0)))
            m.add(self._both, -1, both)
            m.rows[0, self._both] = 0
            store_rows.append(self._both)
        capacity = np.full(m.columns.shape[1], FREE)
        for places, columns in limits:
            capacity[columns] = places[..., None]
            m.columns[0, columns], m.columns[1, columns] = 0, sizes[capacity[columns]]
        m.columns[1, ways] *= self._allowed
        # No node need dump or lack more than all loads, plants and stores come to.
        stores_mw = (largest.power_mw / self._rules.efficiency[..., 0]).sum()
        m.columns[1, np.isinf(m.columns[1])] = self._peak_mw + stores_mw
        states = self._states[..., self._past :]
        return OpenDispatch(m, capacity, self._by_site(np.hstack(store_rows)), states, ways)

    def _break_ties(self) -> None:
        costs, hours = self._costs.copy(), np.arange(self._dump.shape[1])
        for columns in (self._unserved, self._dump, self._output[:, self._past :]):
            costs[columns] *= 1 - DISCOUNT_PER_HOUR * hours
        costs[self._level] = -WORTH_PER_MWH_HOUR
        self._solver.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def _set_integer(self, columns: Ints, integer: bool) -> None:
        kinds = np.full(columns.size, integer, dtype=np.uint8)
        self._solver.changeColsIntegrality(columns.size, columns.ravel().astype(np.int32), kinds)

    def fix(self, states: Floats) -> None:
        """Hold the `UNIT_STATES`, as (3, plants, hours), from now on."""
        self._bound(self._states[..., self._past :], states, states)

    def direct(self, charging: Any) -> None:
        """From now on let each store only charge where `charging` is true, and else discharge."""
        self._allowed = np.array([charging, ~charging], dtype=float)[:, self._built]

    def breaks_one_way_rule(self, run: GridOperation) -> bool:
        """Whether `run` charges and discharges at once, against the rules."""
        return self._rules.ban_binds and run.both_ways_mw(self._rules).max() > TRACE_MW

    def _search(self, gap: float, nodes: int | None = None) -> Floats:
        """Find an integer commitment and fix it. After `nodes`, the best found is good enough."""
        solver = self._solver
        solver.setOptionValue("mip_rel_gap", gap)
        solver.setOptionValue("mip_max_nodes", nodes or highspy.kHighsIInf)
        if not nodes:  # a quick node then beats a good one
            solver.setOptionValue("mip_pscost_minreliable", 0)
            solver.setOptionValue("mip_allow_cut_separation_at_nodes", False)
        for name in SLOW_HEURISTICS:
            solver.setOptionValue(f"mip_heuristic_run_{name}", False)
        self._set_integer(self._states, True)
        solver.setOptionValue("presolve", "on")
        self._solve()
        solver.setOptionValue("presolve", "off")
        x = np.asarray(solver.getSolution().col_value)
        self._set_integer(self._states, False)
        self.fix(x[self._states[..., self._past :]].round())
        return x

    def choose_directions(self, design: GridDesign, gap: float) -> None:
        """`direct` the stores by an integer programme, which also fixes any units left free."""
        solver = self._solver
        power = np.broadcast_to(design.power_mw[self._built, None], self._level.shape)
        columns, rows, built = solver.getNumCol(), solver.getNumRow(), power > 0
        self._install(design)
        charging = np.arange(columns, columns + built.sum(), dtype=np.int32)
        solver.addVars(len(charging), np.zeros(len(charging)), np.ones(len(charging)))
        self._set_integer(charging, True)
        cells = zip(
            self._charge[built], self._discharge[built], charging, power[built], strict=True
        )
        for into, out, switch, mw in cells:
            solver.addRow(-np.inf, 0, 2, [into, switch], [1, -mw])
            solver.addRow(-np.inf, mw, 2, [out, switch], [1, mw])
        chosen = np.ones(built.shape, dtype=bool)
        chosen[built] = self._search(gap, DIRECTION_NODES)[charging] > 0.5
        solver.deleteRows(2 * len(charging), np.arange(rows, solver.getNumRow(), dtype=np.int32))
        solver.deleteCols(len(charging), charging)
        self.direct(self._by_site(chosen))

    def _water_values(self) -> Floats:
        """What a stored MWh was worth in the last solve."""
        return self._by_site(-np.asarray(self._solver.getSolution().row_dual)[self._carry])

    def _commit_by_hours(self, design: GridDesign, gap: float, leeway: float) -> bool:
        """Fix the units by dynamic programming, if that can be proved to be close enough."""
        past, stores = self._free_states[0, :2, :, : self._past], design.power_mw.any()
        units = Commitment(self._grid, self._rules, self._period, design, past)
        if self._cyclic or not units.applies:
            return False
        carried = self._by_site(self._matrix.rows[0, self._carry])
        level, worth = carried[..., 0], np.zeros_like(carried)
        relaxed, worth = (self._solve(), self._water_values()) if stores else (0.0, worth)
        gap, bound, cost, gaps = max(gap, 1e-7), -np.inf, np.inf, [np.inf, np.inf]
        for _ in range(VALUATIONS if stores else 1):
            states, least = units.best(worth, level)
            self.fix(states)
            self._solver.run()
            if not self._solved():  # a ramp may forbid these states
                break
            if (found := self._solver.getObjectiveValue()) < cost:
                cost, best = found, states
            bound = max(bound, least)
            if not gap * cost < cost - bound <= PROGRESS * gaps[-2]:
                break
            gaps.append(cost - bound)
            worth = 0.2 * worth + 0.8 * self._water_values()
        if cost < np.inf and cost - bound <= max(gap * cost, stores * leeway * (cost - relaxed)):
            self.fix(best)
            return True
        self._bound(self._states, *self._free_states)
        return False

    def commit_at_once(self, design: GridDesign) -> bool:
        """Fix the commitment for the relaxation's worth of stored energy, if the method applies."""
        past = self._free_states[0, :2, :, : self._past]
        units = Commitment(self._grid, self._rules, self._period, design, past)
        if units.applies:
            self.cut(design)
            self.fix(units.best(self._water_values(), np.zeros(self._built.shape))[0])
        return units.applies

    def commit(self, design: GridDesign, gap: float, leeway: float = 0.0) -> GridOperation:
        """Fix an integer commitment, within the share `gap` of the best; return its operation.

        Or else within the share `leeway` of what it costs more than the relaxed commitment.
        """
        if self._choices:
            self._install(design)
            if not self._commit_by_hours(design, gap, leeway):
                self._search(gap)
        self._break_ties()
        run = self.operate(design)
        if self.breaks_one_way_rule(run):
            self._bound(self._states, *self._free_states)
            self.choose_directions(design, gap)
            run = self.operate(design)
        return run

    def operate(self, design: GridDesign) -> GridOperation:
        """The best operation for the units' states and the stores' directions as they are fixed."""
        self._install(design)
        self._solve()
        x = np.asarray(self._solver.getSolution().col_value) + 0.0
        into, out, level = (
            self._by_site(x[at]) for at in (self._charge, self._discharge, self._level)
        )
        eta, dump = self._rules.efficiency, x[self._dump]
        if (
            self._rules.dumps_freely
        ):  # with free O&M, charging while discharging ties; prefer to dump
            both = np.minimum(into, out)
            into, out, dump = into - both, out - both, dump + (both * (1 / eta - eta)).sum(axis=0)
        rest = level, x[self._flow], dump, x[self._unserved]
        units = x[np.array([self._output, *self._states])[..., self._past :]]
        run = GridOperation(into / eta, out * eta, *rest, *units)
        return replace(run, beyond_wind_mw=np.maximum(dump - self._wind_mw, 0))
