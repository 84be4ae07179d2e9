"""Centrality against hand calculations and Table 4.1; voltage support against brute force."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from storagelab import Feeder, InputError, SolveError, centrality, power_flow, read_feeder
from storagelab.core.workspace import template
from storagelab.models.plant import metered_plant
from storagelab.studies.siting import VoltageSupport, voltage_quality
from storagelab.studies.siting.centrality import MEASURES, WEIGHTS, branch_weights, feeder_graph
from tests.models.test_powerflow import with_shunts

ROW = Feeder([5, 7, 9], [0, 1, 1], [0, 0, 0], [5, 9], [7, 7], [1, 3], [2, 2], base_kv=10)
TABLE = pd.read_csv(template() / "data/published/04_centrality_siting/table_4.1.csv", index_col=0)


def test_three_buses_by_hand():
    assert centrality(ROW, "closeness", "1/R").to_dict() == pytest.approx(
        {5: 2 / 5, 7: 2 / 4, 9: 2 / 7}
    )
    assert list(centrality(ROW, "betweenness", "1/R")) == [0, 1, 0]
    vector = np.array([1, np.hypot(1, 1 / 3), 1 / 3])
    assert list(centrality(ROW, "eigenvector", "1/R")) == pytest.approx(vector / vector.sum())
    middle = 0.05 * (1 + 2 * 0.85) / (1 - 0.85**2)
    assert centrality(ROW, "pagerank", "1/R")[5] == pytest.approx(0.05 + 0.85 * 0.75 * middle)


def test_table_4_1_and_the_order_of_weights_that_it_used():
    feeder = read_feeder("case33")
    assert (centrality(feeder, "eigenvector") - TABLE["none"]).abs().max() < 1e-5
    assert centrality(feeder, "eigenvector", "1/R")[19] == pytest.approx(0.184, abs=5e-4)
    weights = np.empty(32)
    weights[np.lexsort((feeder.to_bus, feeder.from_bus))] = branch_weights(feeder, "1/R")
    assert (centrality(feeder, "eigenvector", weights) / TABLE["1/R"] - 1).abs().max() < 0.005


@pytest.mark.parametrize("weight", WEIGHTS)
@pytest.mark.parametrize("name", ["case33", "case69"])
def test_even_the_tiniest_entries_solve_the_eigenproblem(name, weight):
    feeder = read_feeder(name)
    matrix = nx.to_numpy_array(feeder_graph(feeder, weight))
    vector = centrality(feeder, "eigenvector", weight).to_numpy()
    assert matrix @ vector / vector == pytest.approx(np.linalg.eigvalsh(matrix)[-1], rel=1e-4)
    assert vector.sum() == pytest.approx(1)


@pytest.mark.parametrize("measure", MEASURES)
def test_the_order_of_branches_does_not_matter(measure):
    feeder, order = read_feeder("case33"), np.random.default_rng(0).permutation(32)
    names = ("from_bus", "to_bus", "r_ohm", "x_ohm")
    mixed = replace(feeder, **{name: getattr(feeder, name)[order] for name in names})
    assert np.allclose(
        centrality(mixed, measure, "1/X"), centrality(feeder, measure, "1/X"), atol=0
    )


def test_bad_measures_and_weights_are_named():
    with pytest.raises(InputError, match="measure must be one of"):
        centrality(ROW, "degree")
    with pytest.raises(InputError, match="branch 9–7"):
        centrality(replace(ROW, r_ohm=[1, 0]), "closeness", "1/R")


@pytest.mark.parametrize("bus", [2, 6, 18, 33])
@pytest.mark.parametrize(("scale", "count"), [(1, 101), (0.3, 101), (0.05, 101), (0.3, 6), (1, 2)])
def test_reactive_power_follows_the_ranked_rules_on_a_full_power_flow(bus, scale, count):
    feeder, rng = read_feeder("case33"), np.random.default_rng(bus)
    load, wind, power = scale * rng.uniform([[300], [0], [-600]], [[3700], [1800], [600]], (3, 12))
    plant = metered_plant(feeder, load, [(16, wind)])
    drawn, voltage = VoltageSupport(1000, levels=count).operate(plant, bus, power)
    at = feeder.buses == bus
    for hour in range(12):
        levels = np.linspace(-1, 1, count) * np.sqrt(1000**2 - power[hour] ** 2)
        kw = np.tile(plant.net_kw[hour] + power[hour] * at, (count, 1))
        every = power_flow(feeder, kw, plant.load_kvar[hour] + np.outer(levels, at)).voltage_pu
        off = np.abs(every - 1)
        outside = (off > 0.05).sum(axis=1)
        worst = np.where(outside == outside.min(), off.max(axis=1), np.inf)
        best = np.where(worst <= worst.min() + 1e-4, off.std(axis=1), np.inf).argmin()
        assert drawn[hour] == pytest.approx(levels[best])
        assert voltage[hour] == pytest.approx(every[best], abs=1e-6)


def test_voltage_support_counts_the_shunts():
    feeder, power = with_shunts(read_feeder("case33")), np.array([-500.0, 0, 300])
    plant, at = metered_plant(feeder, [500, 2000, 3500], []), feeder.buses == 18
    drawn, voltage = VoltageSupport(1000).operate(plant, 18, power)
    loads = plant.net_kw + np.outer(power, at), plant.load_kvar + np.outer(drawn, at)
    assert voltage == pytest.approx(power_flow(feeder, *loads).voltage_pu, abs=1e-6)


def test_the_spread_by_hand():
    quality = voltage_quality(np.array([[0.9, 0.98, 1.0, 1.01, 1.02]]))
    assert list(quality.values()) == pytest.approx([0.03, 0.9, 1.02, 0.2])


def test_a_converter_too_small_or_too_large_is_an_error():
    plant = metered_plant(read_feeder("case33"), [3000.0])
    with pytest.raises(InputError, match="above rating_kva"):
        VoltageSupport(100).operate(plant, 18, [101.0])
    with pytest.raises(SolveError, match="at bus 18"):
        VoltageSupport(50_000).operate(plant, 18, [0.0])
