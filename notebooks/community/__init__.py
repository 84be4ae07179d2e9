"""Notebook 08: community storage, Costa (2015)."""
