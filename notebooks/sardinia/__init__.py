"""Notebook 06: Sardinia's grid, Sevgen (2021), chapter 3."""
