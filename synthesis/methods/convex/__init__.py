"""Convex synthesis: the lowest sidelobes for a beamwidth, and the narrowest beam for a level.

R. R. Shaker and J. R. Mohammed, "Obtaining feasible minimum side lobe level for narrow beam
width using convex optimization in linear, planar, and random antenna arrays".
"""
