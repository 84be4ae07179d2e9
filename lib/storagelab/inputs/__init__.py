"""Files and parameters in: series, feeders, shipped data."""
