"""Independent cases on all cores or on a cluster, kept as they finish."""
