"""How each claim of notebook 03 follows from its saved tables."""
