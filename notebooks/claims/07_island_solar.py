"""How each claim of notebook 07 follows from its saved tables."""
