"""Measures what a set of weights does: pattern, lobes, widths, directivity, efficiency."""
