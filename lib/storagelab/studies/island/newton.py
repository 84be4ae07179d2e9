"""The Newton equations of the island's two stores, A (aim + Θ Aᵀ dy) = 0, solved along the hours.

Each hour has nine variables and four rows: the balances (2.2) and (2.3), and (2.8) for each store.
Only the levels join one hour to the next, so the equations take one sweep forwards and one back.

The year is cut into as many stretches as there are lanes, which are swept side by side. The stores'
values in each stretch's first hour stay unknown on the way forwards. `join` then finds those from
a few equations of their own. This is the method of `solve.banded_solve`, written out for these four
rows, which makes it several times as fast.
"""

from storagelab.core.checks import Floats
from storagelab.core.jit import compiled_in_place
from storagelab.core.simd import LANES, Rows
from storagelab.solve.banded_solve import flushed, solve_meeting

# The variables. Those of a store are measured inside it.
USED, SENT, SERVED, CHARGE1, CHARGE2, DRAW1, DRAW2, LEVEL1, LEVEL2, VARIABLES = range(10)
# An hour's rows begin with Θ and dy. Its factors follow: the inverse of its balances, their ties to
# the stores, the inverse pivot, and how its values move with those of the stretch's first hour.
THETA, DY, INVERSE, TIE, PIVOT, PULL, FACTORS_END = 0, 9, 13, 16, 18, 21, 25
# What a stretch carries along: the block and the right-hand side of its first hour, the same of the
# next hour, the link between the two hours, and the values of both. A 2 × 2 block goes by rows.
FIRST, FIRST_RIGHT, NEXT, NEXT_RIGHT, LINK, FIRST_VALUE, NEXT_VALUE, CARRIED = (
    *(0, 4, 6, 10),
    *(12, 16, 18, 20),
)
NOISE = 1e-14  # this share is added to the diagonal, so that rounding leaves no pivot negative
Pair = tuple[float, float]


@compiled_in_place
def factor(b: Rows, carried: Rows, eta: Pair, first: bool) -> None:
    """Factor one hour of A Θ Aᵀ."""
    (out1, out2), in1, in2 = eta, 1 / eta[0], 1 / eta[1]
    c1, c2, d1, d2 = b[CHARGE1], b[CHARGE2], b[DRAW1], b[DRAW2]
    line, s1, s2 = b[SENT], b[LEVEL1], b[LEVEL2]
    own1 = b[USED] + c1 * (in1 * in1) + d1 * (out1 * out1)
    own2 = b[SERVED] + c2 * (in2 * in2) + d2 * (out2 * out2)
    scale = 1 / (own1 * own2 + line * (own1 + own2))
    b11, b12, b22 = (own2 + line) * scale, line * scale, (own1 + line) * scale
    tie1, tie2 = c1 * in1 + d1 * out1, c2 * in2 + d2 * out2
    b[INVERSE], b[INVERSE + 1], b[INVERSE + 2], b[TIE], b[TIE + 1] = b11, b12, b22, tie1, tie2
    h11 = (c1 + d1) * (1 + NOISE) - tie1 * tie1 * b11
    h22 = (c2 + d2) * (1 + NOISE) - tie2 * tie2 * b22
    h12 = -tie1 * tie2 * b12
    if first:
        for row in range(PIVOT, FACTORS_END):
            b[row] = 1.0 if row in (PULL, PULL + 3) else 0.0
        for row in range(CARRIED):
            carried[row] = 0.0
        carried[FIRST], carried[FIRST + 3] = h11 + s1 * (1 + NOISE), h22 + s2 * (1 + NOISE)
        carried[FIRST + 1] = h12
        carried[NEXT], carried[NEXT + 3], carried[LINK], carried[LINK + 3] = s1, s2, s1, s2
        return
    h11, h12, h22 = h11 + carried[NEXT], h12 + carried[NEXT + 1], h22 + carried[NEXT + 3]
    g11, g12, g21, g22 = carried[LINK], carried[LINK + 1], carried[LINK + 2], carried[LINK + 3]
    scale = 1 / ((h11 + s1) * (h22 + s2) - h12 * h12)
    p11, p12, p22 = (h22 + s2) * scale, -h12 * scale, (h11 + s1) * scale
    k11, k12 = flushed(p11 * g11 + p12 * g21), flushed(p11 * g12 + p12 * g22)
    k21, k22 = flushed(p12 * g11 + p22 * g21), flushed(p12 * g12 + p22 * g22)
    b[PIVOT], b[PIVOT + 1], b[PIVOT + 2] = p11, p12, p22
    b[PULL], b[PULL + 1], b[PULL + 2], b[PULL + 3] = k11, k12, k21, k22
    carried[FIRST] -= g11 * k11 + g21 * k21
    carried[FIRST + 1] -= g11 * k12 + g21 * k22
    carried[FIRST + 3] -= g12 * k12 + g22 * k22
    # S (S + H)⁻¹ H, which unlike S − S (S + H)⁻¹ S keeps its digits when S is huge.
    carried[NEXT], carried[NEXT + 3] = s1 * (p11 * h11 + p12 * h12), s2 * (p12 * h12 + p22 * h22)
    carried[NEXT + 1] = -s1 * s2 * p12
    carried[LINK], carried[LINK + 1] = s1 * k11, s1 * k12
    carried[LINK + 2], carried[LINK + 3] = s2 * k21, s2 * k22


@compiled_in_place
def forwards(b: Rows, carried: Rows, eta: Pair, aim: Rows) -> None:
    """One hour of the first half of solving for dy."""
    (out1, out2), in1, in2 = eta, 1 / eta[0], 1 / eta[1]
    c1, c2, d1, d2 = aim[CHARGE1], aim[CHARGE2], aim[DRAW1], aim[DRAW2]
    r1 = aim[SENT] - aim[USED] + c1 * in1 - d1 * out1
    r2 = aim[SERVED] - aim[SENT] + c2 * in2 - d2 * out2
    price1, price2 = (
        b[INVERSE] * r1 + b[INVERSE + 1] * r2,
        b[INVERSE + 1] * r1 + b[INVERSE + 2] * r2,
    )
    r1 = aim[LEVEL1] - c1 + d1 + b[TIE] * price1 + carried[NEXT_RIGHT]
    r2 = aim[LEVEL2] - c2 + d2 + b[TIE + 1] * price2 + carried[NEXT_RIGHT + 1]
    value1, value2 = b[PIVOT] * r1 + b[PIVOT + 1] * r2, b[PIVOT + 1] * r1 + b[PIVOT + 2] * r2
    carried[FIRST_RIGHT] += b[PULL] * r1 + b[PULL + 2] * r2
    carried[FIRST_RIGHT + 1] += b[PULL + 1] * r1 + b[PULL + 3] * r2
    carried[NEXT_RIGHT] = b[LEVEL1] * value1 - aim[LEVEL1]
    carried[NEXT_RIGHT + 1] = b[LEVEL2] * value2 - aim[LEVEL2]
    b[DY], b[DY + 1], b[DY + 2], b[DY + 3] = price1, price2, value1, value2


@compiled_in_place
def join(carried: Floats, system: Floats) -> None:
    """Solve for the values in each stretch's first hour, with `system` as room for the equations.

    The right-hand sides are cleared for the next sweep.
    """
    for i in range(2 * LANES):
        lane, store = i // 2, i % 2
        for other in range(store, 2):  # the upper half is enough
            earlier = carried[NEXT + 2 * store + other, lane - 1] if lane else 0.0
            system[i, other - store] = carried[FIRST + 2 * store + other, lane] + earlier
        for other in range(2):
            system[i, 2 + other - store] = -carried[LINK + 2 * other + store, lane]
        earlier = carried[NEXT_RIGHT + store, lane - 1] if lane else 0.0
        system[i, -1] = carried[FIRST_RIGHT + store, lane] + earlier
    solve_meeting(system)
    for i in range(2 * LANES):
        lane, store = i // 2, i % 2
        carried[FIRST_VALUE + store, lane] = system[i, -1]
        carried[NEXT_VALUE + store, lane] = system[i + 2, -1] if lane + 1 < LANES else 0.0
        carried[FIRST_RIGHT + store, lane] = carried[NEXT_RIGHT + store, lane] = 0.0


@compiled_in_place
def back(b: Rows, carried: Rows, eta: Pair, paid: Rows) -> None:
    """One hour of the second half, which leaves Aᵀ dy in `paid`."""
    (out1, out2), in1, in2 = eta, 1 / eta[0], 1 / eta[1]
    next1, next2 = carried[NEXT_VALUE], carried[NEXT_VALUE + 1]
    first1, first2 = carried[FIRST_VALUE], carried[FIRST_VALUE + 1]
    r1, r2 = b[LEVEL1] * next1, b[LEVEL2] * next2
    value1 = b[DY + 2] + b[PULL] * first1 + b[PULL + 1] * first2 + b[PIVOT] * r1 + b[PIVOT + 1] * r2
    value2 = b[DY + 3] + b[PULL + 2] * first1 + b[PULL + 3] * first2
    value2 += b[PIVOT + 1] * r1 + b[PIVOT + 2] * r2
    r1, r2 = b[TIE] * value1, b[TIE + 1] * value2
    price1 = b[DY] + b[INVERSE] * r1 + b[INVERSE + 1] * r2
    price2 = b[DY + 1] + b[INVERSE + 1] * r1 + b[INVERSE + 2] * r2
    b[DY], b[DY + 1], b[DY + 2], b[DY + 3] = price1, price2, value1, value2
    carried[NEXT_VALUE], carried[NEXT_VALUE + 1] = value1, value2
    paid[USED], paid[SENT], paid[SERVED] = price1, price2 - price1, -price2
    paid[CHARGE1], paid[CHARGE2] = value1 - price1 * in1, value2 - price2 * in2
    paid[DRAW1], paid[DRAW2] = price1 * out1 - value1, price2 * out2 - value2
    paid[LEVEL1], paid[LEVEL2] = next1 - value1, next2 - value2
