"""Linear cuts at a pattern's peaks. Each is a tangent to the bound on a field's magnitude, at the
phase that the field has there."""

from typing import NamedTuple

import numpy as np

from synthesis.quantities import BoolArray, FloatArray
from synthesis.solvers.basis import magnitudes

_NEARLY_OVER_ELSEWHERE = 0.95
"""The share of the level from which a peak is constrained at other operating points, whose lobes
mostly rise and fall with the antenna's own."""

_DEEPER_ELSEWHERE = 10 ** (0.1 / 20)
"""On a plane, other operating points are cut this much deeper than the level. Their peaks then come
under it several rounds sooner, and so do those of the operating points between them."""


class Peaks(NamedTuple):
    """A pattern's peak, then so many points ``on_border`` of the main lobe's edge, then its
    sidelobes. One that ``is_inside`` the edge and in phase with the beam could be part of a wider beam."""

    uv: FloatArray
    rows: FloatArray
    field: FloatArray
    on_border: int
    is_sidelobe: BoolArray
    is_inside: BoolArray

    @property
    def is_bounded(self) -> BoolArray:
        return ~self.is_inside & (np.arange(len(self.uv)) > 0)


class PeaksElsewhere(NamedTuple):
    """The peaks at each of the other operating points, where the level is ``relief`` times as high."""

    at_each_point: list[Peaks]
    relief: float
    is_on_plane: bool

    def cuts(self, x: FloatArray, level: float, beam: FloatArray) -> tuple[float, FloatArray]:
        """For the unknowns ``x``: the highest sidelobe ratio less its relief, and cuts for the high ones.

        A sidelobe ``F`` must stay under ``level * relief * P``, where ``P`` is that point's own peak.
        With ``g = beam / P`` at this ``x``, that is the cut ``g F / relief + level (beam - g P)``,
        which needs no level but the present one.
        """
        highest, cuts = 0.0, [np.empty((0, len(x)))]
        deeper = _DEEPER_ELSEWHERE if self.is_on_plane else 1
        for peaks in self.at_each_point:
            rows = facing(peaks.rows, peaks.rows @ x)
            rows *= beam @ x / max(rows[0] @ x, 1e-300)
            ratio = rows @ x / (beam @ x * self.relief)
            highest = max(highest, float(ratio[peaks.is_sidelobe].max(initial=0)))
            near = peaks.is_sidelobe & (ratio > _NEARLY_OVER_ELSEWHERE * level)
            cuts.append(rows[near] * deeper / self.relief + level * (beam - rows[0]))
        return highest, np.concatenate(cuts)


def all_round(rows: FloatArray) -> FloatArray:
    """Cuts that bound a field on every side: two for each of its parts."""
    return np.concatenate([sign * part for part in rows.transpose(1, 0, 2) for sign in (1, -1)])


def facing(rows: FloatArray, field: FloatArray) -> FloatArray:
    """Rows turned so that each gives the magnitude of its present field."""
    unit = field / (magnitudes(field)[:, None] + 1e-300)
    return np.einsum("ijk,ij->ik", rows, unit)
