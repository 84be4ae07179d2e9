"""How each claim of notebook 02 follows from its saved tables."""
