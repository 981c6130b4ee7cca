"""Optimisation machinery that the methods share."""
