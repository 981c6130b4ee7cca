"""Difference beams for monopulse: Bayliss's taper, and the steepest slope at a level."""
