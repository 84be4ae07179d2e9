"""Notebook 03: real-time control and sizing, Korjani (2019), chapter 3."""
