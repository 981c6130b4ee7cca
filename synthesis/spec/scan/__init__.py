"""A scan range and a band: their conditions, and the search for the worst."""
