"""Cuts as the rows of a matrix, for few enough unknowns that each round is solved exactly."""

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.progress import must_stop
from synthesis.quantities import BoolArray, ComplexArray, FloatArray
from synthesis.solvers.basis import Basis, magnitudes
from synthesis.solvers.frame import Frame
from synthesis.solvers.gain.program import Answer, Cuts, Goal, Program
from synthesis.solvers.objectives import projection
from synthesis.solvers.peak_program import PeakProgram, solved

_MOST_PROJECTED = 140
"""Unknowns up to which a least squares is quicker than the interior point method."""


class MatrixCuts(Cuts):
    """The unknowns are those of a basis, scaled so that their norm is the taper's."""

    def __init__(self, basis: Basis) -> None:
        self._basis, self._norms = basis, np.sqrt(basis.counts)
        self._bases = {basis.antenna: basis}
        self._rows = basis.rows(basis.antenna.target[None])[:0]
        self._target = basis.on_target.real / (basis.antenna.response[1] * self._norms)

    def add(self, antenna: Antenna, points: FloatArray) -> None:
        if antenna not in self._bases:
            self._bases[antenna] = self._basis.on(antenna)
        self._rows = np.concatenate([self._rows, self._bases[antenna].rows(points) / self._norms])

    def keep(self, kept: BoolArray) -> None:
        self._rows = self._rows[kept]

    def magnitudes(self, taper: ComplexArray) -> FloatArray:
        return magnitudes(self._rows @ self._unknowns(taper))

    def _unknowns(self, taper: ComplexArray) -> FloatArray:
        return self._basis.unknowns_of(taper) * self._norms

    def _taper(self, unknowns: FloatArray) -> ComplexArray:
        return self._basis.taper(unknowns / self._norms)

    def solve(self, program: Program, start: ComplexArray, miss: float) -> Answer | None:
        rows = self._rows / program.ceilings[:, None, None]
        is_polyhedral = program.goal is Goal.TOTAL_POWER and rows.shape[1] == 1
        if self._basis.size == 1 or program.least_efficiency > 1 - 1e-9:
            found = self._matched(program, rows)
        elif is_polyhedral and self._basis.size <= _MOST_PROJECTED:
            found = self._projected(rows[:, 0])
        else:
            found = self._by_cones(program, rows, self._unknowns(start), miss)
        if found is None:
            return None
        unknowns, multipliers = found
        taper, gradient = self._taper(unknowns), np.tensordot(multipliers, rows, 2)
        if program.beam.cost(taper, Goal.TOTAL_POWER) > program.largest_norm * (1 + 1e-6):
            return None
        return Answer(taper, magnitudes(multipliers) / program.ceilings, self._taper(gradient))

    def _matched(self, program: Program, rows: FloatArray) -> tuple[FloatArray, FloatArray] | None:
        """Where only one taper is left to choose."""
        unknowns = self._target / (self._target @ self._target)
        sizes = magnitudes(fields := rows @ unknowns)
        if (sizes[program.fixed] > 1).any():
            return None
        return unknowns, fields * (~program.fixed & (sizes >= sizes.max(initial=0)))[:, None]

    def _projected(self, rows: FloatArray) -> tuple[FloatArray, FloatArray] | None:
        """A real field is held by two faces, so the least norm is a projection on a cone."""
        faces = (np.concatenate([rows, -rows]) - self._target).T
        if (found := projection(self._target, faces)) is None:
            return None
        above, below = np.split(found[1], 2)
        return found[0], (above - below)[:, None]

    def _by_cones(
        self, program: Program, rows: FloatArray, start: FloatArray, miss: float
    ) -> tuple[FloatArray, FloatArray] | None:
        count, parts, fixed = len(rows), rows.shape[1], program.fixed
        if program.goal is Goal.CHANNEL_POWER:
            channels = self._basis.amplitude_rows / (self._norms * program.beam.channel_unit)
            most = max(parts, channels.shape[1])
            rows = np.concatenate(
                [np.pad(r, ((0, 0), (0, most - r.shape[1]), (0, 0))) for r in (rows, channels)]
            )
            fixed = np.append(fixed, np.zeros(len(channels), bool))
        is_norm = program.goal is Goal.TOTAL_POWER
        frame = Frame.fitted(
            rows, np.zeros(len(rows), bool), self._target, program.least_efficiency, program.enough
        )
        lowest = 1e-3 if is_norm else program.enough / frame.unit
        cones = PeakProgram(
            *frame.seen(rows, fixed), fixed, frame.centre, frame.squeeze, lowest, is_norm
        )
        gap = float(np.clip(miss / 20, 2e-4, 1e-3))
        with np.errstate(all="ignore"):  # the iterates run away where no taper holds the cuts
            x, multipliers, converged = solved(cones, gap, frame.coordinates(start), min(miss, 1))
        if not (np.isfinite(x).all() and np.isfinite(multipliers).all()):
            return None
        is_outside = float(np.linalg.norm(frame.centre + frame.squeeze * x)) > 1 + 2 * gap
        unknowns = frame.unknowns(x)
        excess = magnitudes(rows[fixed] @ unknowns).max(initial=0) - 1
        if is_outside or not (converged or must_stop() or excess < gap):
            return None
        return unknowns, (multipliers / np.where(fixed, 1, frame.unit)).T[:count, :parts]
