"""Shaped beams: the lowest level beyond a sector in which the field follows a shape."""
