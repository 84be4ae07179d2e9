"""Notebook 02: dispatch with aging, Korjani (2019), chapter 2."""
