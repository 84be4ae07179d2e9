"""Notebook 05: an island on wind, Sevgen (2021), chapter 2."""
