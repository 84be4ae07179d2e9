"""Notebook 04: siting by centrality, Korjani (2019), chapter 4."""
