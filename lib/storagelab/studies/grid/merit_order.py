"""The cheapest supply of a network's demand, where lines have limits and cost nothing.

The outputs that sources can deliver together form a polymatroid, so it is optimal to take the
sources by price, each as far as a maximum flow allows (Edmonds, 1970).
"""

import numpy as np

from storagelab.core.checks import Floats, Ints
from storagelab.core.jit import compiled, compiled_in_place

TRACE = 1e-9


@compiled_in_place
def _send(source: int, amount: float, short: Floats, room: Floats, search: Ints) -> float:
    """Send up to `amount` to nodes that are `short`, and return what went.

    `room` is what each node can still send to each other. `search` has three rows: a queue, the
    node that each was reached from, and whether it is known to reach no demand.
    """
    nodes, left = len(short), amount
    while left > TRACE and not search[2, source]:
        for node in range(nodes):
            search[1, node] = -1
        search[0, 0], search[1, source], head, tail = source, source, 0, 1
        while head < tail and short[search[0, head]] <= TRACE:
            here = search[0, head]
            head += 1
            for node in range(nodes):
                if room[here, node] > TRACE and search[1, node] < 0 and not search[2, node]:
                    search[0, tail], search[1, node] = node, here
                    tail += 1
        if head == tail:
            for place in range(tail):
                search[2, search[0, place]] = 1
            break
        node = sink = search[0, head]
        sent = min(left, short[sink])
        while node != source:
            sent, node = min(sent, room[search[1, node], node]), search[1, node]
        node = sink
        while node != source:
            room[search[1, node], node] -= sent
            room[node, search[1, node]] += sent
            node = search[1, node]
        short[sink] -= sent
        left -= sent
    return amount - left


@compiled
def merit_order_costs(
    links: Floats, demand: Floats, sites: Ints, prices: Floats, amounts: Floats, order: Ints
) -> Floats:
    """The least cost of each case in each hour, as (hours, cases). The sources must suffice.

    `links` is (nodes, nodes) and `demand` (hours, nodes). The sources stand at `sites`, and have
    `prices` (hours, sources), their `order` by price, and `amounts` (hours, cases, sources).
    """
    hours, cases, _ = amounts.shape
    nodes, costs = len(links), np.zeros((hours, cases))
    short, room = np.empty(nodes), np.empty((nodes, nodes))
    search = np.empty((3, nodes), dtype=np.int64)
    for hour in range(hours):
        for case in range(cases):
            for node in range(nodes):
                short[node], search[2, node] = demand[hour, node], 0
                for other in range(nodes):
                    room[node, other] = links[node, other]
            for k in order[hour]:
                if amounts[hour, case, k] > 0 and not search[2, sites[k]]:
                    sent = _send(sites[k], amounts[hour, case, k], short, room, search)
                    costs[hour, case] += prices[hour, k] * sent
    return costs
