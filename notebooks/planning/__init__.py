"""Notebook 11: a battery against an imbalance penalty, on your own data."""
