"""Aging-aware dispatch of a virtual power plant: Korjani (2019), chapter 2."""
