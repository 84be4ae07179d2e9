"""Searches and solvers that several studies share."""
