"""The virtual power plant that notebooks 02 to 04 share."""
