"""The island's wind, load and sun, which notebooks 05 to 07 share."""
