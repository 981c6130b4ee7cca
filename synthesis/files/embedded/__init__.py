"""A solver's export of a whole array: its files, their index, the S matrices and the patterns."""
