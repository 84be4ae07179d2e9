"""Laying out a working copy and running its stages."""
