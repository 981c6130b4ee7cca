"""The symmetries of a convex problem, and the unknowns that they leave.

A convex problem with a symmetry has a symmetric optimum, so nothing is lost by imposing it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.geometry import unit_circle
from synthesis.quantities import FloatArray, IntArray
from synthesis.solvers.basis import Basis

_SQUARE = [
    np.diag([a, b])[order] for order in ([0, 1], [1, 0]) for a in (1.0, -1.0) for b in (1.0, -1.0)
]
_PROBES = unit_circle(np.arange(40) * 2.4) * np.linspace(0.05, 0.99, 40)[:, None]


class Symmetry(NamedTuple):
    """Elements trade places by ``image``, with or without conjugate currents, and the pattern's
    magnitude turns by the 2 x 2 ``turn``."""

    image: IntArray
    conjugate: bool
    turn: FloatArray


def symmetries(antennas: list[Antenna], keeps: Callable[[FloatArray], bool]) -> list[Symmetry]:
    """The turns and mirrors of the square that leave the problem as it is.

    ``keeps`` says whether a turn maps the constrained directions on themselves. The antennas are
    views of one layout.
    """

    def allowed(turn: FloatArray) -> bool:
        return keeps(turn) and all(
            np.abs(turn @ a.target - a.target).max() < 1e-12
            and np.abs(a.element.field(_PROBES @ turn.T) - a.element.field(_PROBES)).max() < 1e-9
            for a in antennas
        )

    turns = [turn for turn in _SQUARE if allowed(turn)]
    found = [
        (antennas[0].layout.image(sign * turn), sign < 0, turn)
        for turn in turns
        for sign in (1, -1)
    ]
    return [
        Symmetry(image, conjugate, turn) for image, conjugate, turn in found if image is not None
    ]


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
    return Basis(antenna, element, unknown, antenna.steering_phase[element] + quarter, real)
