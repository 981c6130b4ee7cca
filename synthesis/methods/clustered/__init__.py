"""Clustered tapers: one amplitude for each cluster of elements.

J. R. Mohammed, "Minimizing grating lobes in large arrays using clustered amplitude tapers".
"""
