"""Results out: figure style, saved figures and tables, claims."""
