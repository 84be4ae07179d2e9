"""General machinery: searches, solvers and sweeps."""
