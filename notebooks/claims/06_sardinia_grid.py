"""How each claim of notebook 06 follows from its saved tables."""
