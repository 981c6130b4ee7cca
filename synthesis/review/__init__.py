"""Compliance, comparison, proposals, coverage and yield, as data."""
