"""Pareto placement of storage units, after Gonçalves, Martins and Neves (2016)."""
