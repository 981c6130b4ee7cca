"""Rules for a pattern's mean over the sphere.

With ``u = sin a`` and ``v = cos a sin b``, a solid angle is ``cos a da db``. Both angles get Gauss
panels, and the horizon, where a pattern may end, is the edge of a panel.
"""

import math

import numpy as np
from numpy.polynomial.legendre import leggauss

from synthesis.arrays.directions import direction_of
from synthesis.arrays.layout import Layout
from synthesis.quantities import FloatArray

_NODES, _SPANS = leggauss(24)


def front_rule(layout: Layout) -> tuple[FloatArray, FloatArray]:
    """A grid of ``(u, v)`` with a row for each u, and each point's share of the sphere."""
    a, a_spans = _panels(layout.extent)
    b, b_spans = _panels(math.hypot(*layout.span[1:]))
    u = np.broadcast_to(np.sin(a)[:, None], (len(a), len(b)))
    uv = np.stack([u, np.outer(np.cos(a), np.sin(b))], axis=-1)
    return uv, np.outer(np.cos(a) * a_spans, b_spans) / (4 * np.pi)


def whole_sphere(layout: Layout) -> tuple[FloatArray, FloatArray]:
    """A list of unit vectors, and each one's share."""
    uv, shares = front_rule(layout)
    front = direction_of(uv.reshape(-1, 2))
    return np.vstack([front, front * np.array([1, 1, -1])]), np.tile(shares.ravel(), 2)


def _panels(aperture: float) -> tuple[FloatArray, FloatArray]:
    """Gauss panels over ±90°, enough for the ripple of an aperture of that size."""
    count = math.ceil(0.45 * aperture) + 4
    width = np.pi / count
    starts = width * np.arange(count) - np.pi / 2
    return (starts[:, None] + width * (_NODES + 1) / 2).ravel(), np.tile(_SPANS * width / 2, count)
