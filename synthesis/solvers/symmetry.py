"""The symmetries of a convex problem, and the unknowns that they leave.

A convex problem with a symmetry has a symmetric optimum, so nothing is lost by imposing it.
"""

from collections.abc import Callable

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.base import Symmetry
from synthesis.quantities import FloatArray
from synthesis.solvers.basis import Basis


def symmetries(antennas: list[Antenna], keeps: Callable[[FloatArray], bool]) -> list[Symmetry]:
    """The array's symmetries that leave the problem as it is.

    ``keeps`` says whether a turn maps the constrained directions on themselves. The antennas are
    made of the same elements.
    """

    def allowed(turn: FloatArray) -> bool:
        on_target = all(np.abs(turn @ a.target - a.target).max() < 1e-12 for a in antennas)
        return on_target and keeps(turn) and all(a.array.is_alike_under(turn) for a in antennas[1:])

    live = antennas[0].layout.live
    return [s for s in antennas[0].array.symmetries(allowed) if (live[s.image] == live).all()]


def no_symmetry(antenna: Antenna) -> list[Symmetry]:
    """The identity alone, which leaves every element a complex weight."""
    return [Symmetry(np.arange(len(antenna.layout)), False, np.eye(len(antenna.layout.span)))]


def symmetric_basis(antenna: Antenna, group: list[Symmetry]) -> Basis:
    """A real part for each orbit of elements, and an imaginary part where it need not vanish."""
    images = np.array([symmetry.image for symmetry in group])
    flips = np.array([symmetry.conjugate for symmetry in group])[:, None]
    first = images.min(axis=0)
    straight, flipped = (((images == first) & (flips == f)).any(axis=0) for f in (False, True))
    turning = np.flatnonzero(straight != flipped)
    element = np.concatenate([np.arange(len(first)), turning])
    unknown = np.unique(np.concatenate([first, len(first) + first[turning]]), return_inverse=True)[
        1
    ]
    quarter = np.concatenate([np.zeros(len(first)), np.where(straight[turning], 1, -1) * np.pi / 2])
    real = any(s.conjugate and (s.turn == np.eye(2)).all() for s in group)
    return Basis(antenna, element, unknown, quarter, real)
