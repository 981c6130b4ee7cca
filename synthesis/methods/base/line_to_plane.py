"""Line tapers carried over to a rectangular lattice."""

import numpy as np
from numpy.polynomial.legendre import leggauss

from synthesis.arrays.directions import on_u_axis
from synthesis.arrays.factor import ArrayFactor
from synthesis.arrays.layout import centred_indices, linear_layout
from synthesis.quantities import TAU, FloatArray, normalised


def separable_taper(along_x: FloatArray, along_y: FloatArray) -> FloatArray:
    """The product of two line tapers, with shape ``(ny, nx)``."""
    return np.outer(along_y, along_x)


def ring_taper(line: FloatArray, *, nx: int, ny: int) -> FloatArray:
    """Currents, with shape ``(ny, nx)``, that spin a symmetric line's pattern into rings.

    They are the Fourier coefficients of ``F(√(ψx² + ψy²))`` over the whole square, corners
    included (equations 14 and 15 of the OMLA paper). A side with fewer elements than the line
    has its ψ scaled down in proportion, which makes the rings ellipses that it can hold.
    """
    n = len(line)
    nodes, spans = leggauss(2 * n + 16)
    psi = np.pi * (nodes + 1) / 2
    radius = np.hypot(psi * nx / n, psi[:, None] * ny / n)
    ideal = ArrayFactor(linear_layout(n, spacing=1), line).at(on_u_axis(radius / TAU)).real
    across, down = (np.cos(np.outer(centred_indices(size), psi)) * spans for size in (nx, ny))
    return normalised(down @ ideal @ across.T)
