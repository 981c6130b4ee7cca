"""Taylor's circular aperture, sampled by any plane.

T. T. Taylor, "Design of circular apertures for narrow beamwidth and low sidelobes",
IRE Transactions on Antennas and Propagation, 1960.
"""

import math

import numpy as np

from synthesis.arrays.layout import Layout
from synthesis.methods.taylor_zeros import pattern_at_vacated_zeros
from synthesis.quantities import FloatArray

RIMS = (1.1, 1.05, 1.0, 0.95, 0.9, 0.866)
"""Where the aperture may end, against :func:`relative_radii`. The last is a square's inscribed circle."""


def relative_radii(layout: Layout) -> FloatArray:
    """Each element's place in the ellipse that has the layout's second moments: 1 on its rim."""
    places = layout.positions
    return np.asarray(np.sqrt(3 * (places @ np.linalg.pinv(layout.spread) * places).sum(axis=1)))


def circular_taper(radii: FloatArray, *, sll_db: float, nbar: int) -> FloatArray:
    """The aperture's field at fractions of its radius, 1 at the centre and 0 outside the rim.

    It is a sum of ``nbar`` Bessel functions, each weighted by the pattern at a zero of the uniform
    aperture's.
    """
    from scipy.special import j0, jn_zeros

    uniform = jn_zeros(1, nbar) / math.pi
    places = uniform[:-1]
    terms = -pattern_at_vacated_zeros(uniform, sll_db) / j0(math.pi * places)
    field = (1 + j0(math.pi * np.outer(radii, places)) @ terms) / (1 + terms.sum())
    return np.asarray(field * (radii <= 1))
