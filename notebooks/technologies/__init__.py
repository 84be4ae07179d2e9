"""Notebook 01: the surveys of storage technologies."""
