"""Notebook 07: an island on sun, Sevgen (2021), chapter 4."""
