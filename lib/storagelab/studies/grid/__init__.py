"""Stores and lines for a transmission grid, in two stages: Sevgen (2021), chapter 3."""
