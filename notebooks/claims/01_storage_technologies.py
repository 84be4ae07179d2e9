"""How each claim of notebook 01 follows from its saved tables."""
