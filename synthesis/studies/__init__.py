"""Blocks of data, and the ones that any result has."""
