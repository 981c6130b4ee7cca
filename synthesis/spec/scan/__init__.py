"""A scan range and a band: the search for the worst steering."""
