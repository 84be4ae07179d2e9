"""How each claim of notebook 08 follows from its saved tables."""
