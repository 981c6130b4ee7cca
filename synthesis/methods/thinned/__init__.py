"""Thinned arrays: equal amplitudes on some of the elements, and the rest off."""
