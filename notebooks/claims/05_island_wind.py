"""How each claim of notebook 05 follows from its saved tables."""
