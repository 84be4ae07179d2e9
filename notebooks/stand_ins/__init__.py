"""Notebook 00: the shipped data."""
