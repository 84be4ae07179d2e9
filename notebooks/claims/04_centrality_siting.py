"""How each claim of notebook 04 follows from its saved tables."""
