"""How each claim of notebook 09 follows from its saved tables."""
