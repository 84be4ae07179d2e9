"""Sizing two stores and two lines on an island: Sevgen (2021), chapters 2 and 4."""
