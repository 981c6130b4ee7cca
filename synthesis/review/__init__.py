"""Compliance, comparison, proposals, worst case and yield, as data."""
