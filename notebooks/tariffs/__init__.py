"""Notebook 12: a battery on a tariff."""
