"""Steps and their search, random errors and feeds."""
