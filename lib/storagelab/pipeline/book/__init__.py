"""The HTML book."""
