"""Benchmarks, run by ``make bench``. Each reports ratios measured in one run; none is a test."""
