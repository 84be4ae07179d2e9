"""Notebook 10: the scorecard."""
