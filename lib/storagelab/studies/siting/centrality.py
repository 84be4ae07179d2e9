"""How central each bus of a feeder is, Korjani (2019), section 4.3."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy.linalg import eigh

from storagelab.core.checks import Floats, check_type
from storagelab.core.errors import InputError
from storagelab.models.feeder import Feeder

MEASURES = ("closeness", "betweenness", "eigenvector", "pagerank")
WEIGHTS = (None, "1/R", "1/X", "1/Z")
NOISE = 1e-9  # below this share of its peak, the direct solver's eigenvector has few right digits


def branch_weights(feeder: Feeder, weight: Any = None) -> Floats:
    """A weight for each branch: 1, "1/R", "1/X", "1/Z" (the admittance), or the numbers given."""
    check_type("feeder", feeder, Feeder)
    if weight is None:
        return np.ones(len(feeder.r_ohm))
    if isinstance(weight, str):
        ohms = {
            "1/R": feeder.r_ohm,
            "1/X": feeder.x_ohm,
            "1/Z": np.hypot(feeder.r_ohm, feeder.x_ohm),
        }
        if weight.upper() not in ohms:
            raise InputError(f"weight must be None, {', '.join(ohms)} or numbers, not {weight!r}")
        with np.errstate(divide="ignore"):
            weights = 1 / ohms[weight.upper()]
    elif len(weights := feeder.by_branch("weight", weight)) != len(feeder.r_ohm):
        raise InputError(f"weight must have {len(feeder.r_ohm)} values, one for each branch")
    for k in np.flatnonzero(np.isinf(weights) | (weights <= 0))[:1]:
        raise InputError(
            f"branch {feeder.from_bus[k]}–{feeder.to_bus[k]} has the weight {weights[k]:g}, "
            "but a weight must be positive and finite"
        )
    return weights


def feeder_graph(feeder: Feeder, weight: Any = None) -> nx.Graph:
    """The feeder with a `weight` on each edge, and its inverse as the `distance`."""
    weights, graph = branch_weights(feeder, weight), nx.Graph()
    graph.add_nodes_from(feeder.buses.tolist())
    ends = feeder.from_bus.tolist(), feeder.to_bus.tolist()
    for a, b, w in zip(*ends, weights, strict=True):
        graph.add_edge(a, b, weight=w, distance=1 / w)
    return graph


def leading_eigenvector(graph: nx.Graph) -> tuple[float, Floats]:
    """The adjacency matrix's largest eigenvalue and its vector, scaled to sum 1, solved directly.

    Power iteration converges slowly on a tree, whose eigenvalues come in pairs ±λ.
    """
    last = len(graph) - 1
    value, vector = eigh(nx.to_numpy_array(graph), subset_by_index=[last, last])
    return float(value[0]), np.abs(vector[:, 0]) / np.abs(vector).sum()


def _eigenvector(graph: nx.Graph) -> dict[int, float]:
    """The leading eigenvector, with its tiny entries right too, as their logarithms need.

    On a tree, λ v = A v gives each entry's ratio to its neighbour towards the peak, from the ratios
    beyond it. That needs no subtraction of nearly equal numbers where the entries fall off.
    """
    value, direct = leading_eigenvector(graph)
    entries = dict(zip(graph, direct, strict=True))
    outwards = list(nx.bfs_edges(graph, max(entries, key=entries.__getitem__)))
    beyond, ratios = dict.fromkeys(graph, 0.0), {}
    for near, far in reversed(outwards):
        weight = graph[near][far]["weight"]
        ratios[far] = weight / max(value - beyond[far], value * 1e-15)
        beyond[near] += weight * ratios[far]
    for near, far in outwards:
        if entries[far] < NOISE * direct.max():
            entries[far] = ratios[far] * entries[near]
    return entries


def centrality(feeder: Feeder, measure: str, weight: Any = None) -> pd.Series:
    r"""How central each bus of a feeder is, from its branches alone.

    .. math::

        \text{closeness}_i = \frac{n - 1}{\sum_j \text{distance}_{ij}}, \qquad \lambda v = A v

    The eigenvector :math:`v` is that of the largest eigenvalue of the weighted adjacency matrix.
    Betweenness is the share of the paths between other buses that pass through a bus. PageRank is
    the share of its time that a random walk spends there, with a damping of 0.85.

    Parameters
    ----------
    feeder : Feeder
    measure : {"closeness", "betweenness", "eigenvector", "pagerank"}
    weight : {None, "1/R", "1/X", "1/Z"}, or a number for each branch
        The named weights are in 1/Ω. A heavy branch ties its buses closely, so its length is the
        inverse weight. Numbers go in the order of the branches, or in a Series or dict by
        (from_bus, to_bus). Betweenness on a tree does not depend on them.

    Returns
    -------
    Series
        By bus number. Eigenvector centrality and PageRank sum to 1.

    Raises
    ------
    InputError
        If the measure is unknown, or a weight is missing, infinite or not positive.

    References
    ----------
    Korjani (2019), PhD thesis, University of Cagliari, section 4.3.

    Examples
    --------
    >>> from storagelab import read_feeder
    >>> values = centrality(read_feeder("case33"), "eigenvector")
    >>> int(values.idxmax()), int(values.idxmin())
    (3, 18)
    """
    graph = feeder_graph(feeder, weight)
    match str(measure).lower():
        case "closeness":
            values = nx.closeness_centrality(graph, distance="distance")
        case "betweenness":  # a tree has one path between two buses, whatever the distances
            values = nx.betweenness_centrality(graph)
        case "eigenvector":
            values = _eigenvector(graph)
        case "pagerank":
            values = nx.pagerank(graph, tol=1e-12, max_iter=1000)
        case _:
            raise InputError(f"measure must be one of {', '.join(MEASURES)}, not {measure!r}")
    return pd.Series(values, name=measure).rename_axis("bus")
