"""Notebook 09: Pareto placement, Gonçalves et al. (2016)."""
