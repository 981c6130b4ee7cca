"""A shaped beam on any line: fix the field's phase in the sector, solve the cone program, and repeat.

With the phase fixed, the lower bound on the field is convex too. No round can do worse than the
last, but the result is only a local optimum.
"""

import math
from functools import reduce

import numpy as np

from synthesis.methods.shaped.columns import Columns
from synthesis.methods.shaped.template import TOLERANCE, Candidate, Samples, Template, judged
from synthesis.quantities import ComplexArray, FloatArray, squared
from synthesis.solvers.cones import ConeProgram, solve_cones
from synthesis.solvers.exchange import BackEnd, exchange

_SETTLING_ROUNDS = 6
"""The last rounds keep the phase, so that the extremes stop moving and the bounds hold between samples."""

_GAIN = 0.9985
"""A round that lowers the level by less than this, 0.013 dB, ends the moves of the phase."""
_KEPT_ROUNDS = 3
_OUTLINE = 4
_DEEPEST = 3e-5


def refined(
    template: Template, columns: Columns, most_power: float, start: ComplexArray
) -> Candidate:
    best = exchange(_FixedPhase(template, columns, most_power, start))
    assert best
    return best


class _FixedPhase(BackEnd[Candidate]):
    """The phase in the sector is that of the ``guide``, which follows the answers until they stop
    gaining. The goal is scaled by ``unit``, which is about its own size."""

    activity, most_rounds = "Shaping the beam on the true patterns", 40

    def __init__(
        self, template: Template, columns: Columns, most_power: float, start: ComplexArray
    ) -> None:
        self.template, self.columns, self.most_power = template, columns, most_power
        self.fine, self.outline = columns.fields(template.fine.sine), template.outline(_OUTLINE)
        self.extremes: list[Samples] = []
        first = self._examined(start)
        self.weights = self.guide = start / first.verdict.top
        self.unit, self.settling, self.converged = _unit(template, first), 0, True

    def _examined(self, weights: ComplexArray) -> Candidate:
        extremes, ratios = self.template.extremes(squared(self.fine @ weights).sum(axis=1))
        self.extremes.append(extremes)
        return Candidate(weights, judged(extremes, ratios))

    def solve(self) -> Candidate:
        samples = reduce(
            Samples.joined, self.extremes[-_KEPT_ROUNDS - self.settling :], self.outline
        )
        fields = self.columns.fields(samples.sine)
        self.weights, self.converged = _round(
            self.template, samples, fields, self.guide, self.weights, self.most_power, self.unit
        )
        found, self.done = self._examined(self.weights), self.turn / self.most_rounds
        has_stalled = self.turn > 2 and _unit(self.template, found) > _GAIN * self.unit
        if self.settling or has_stalled or self.turn >= self.most_rounds - _SETTLING_ROUNDS:
            self.settling += 1
        return found

    def rank(self, found: Candidate) -> tuple[bool, float]:
        return self.template.rank(found)

    def is_settled(self, found: Candidate) -> bool:
        holds = self.template.holds(found.verdict) or found.verdict.top < 0.999
        return (
            (self.settling > 1 and holds) or self.settling > _SETTLING_ROUNDS or not self.converged
        )

    def constrain(self, found: Candidate) -> bool:
        if not self.settling:
            self.guide = found.weights
        self.unit = _unit(self.template, found)
        return True


def _unit(template: Template, candidate: Candidate) -> float:
    verdict = candidate.verdict
    return max(
        1 - verdict.trough if template.lower is None else verdict.level * verdict.top, _DEEPEST
    )


def _parts(fields: ComplexArray) -> FloatArray:
    """Real rows that give each real and imaginary part, from those of the weights."""
    return np.block([[fields.real, -fields.imag], [fields.imag, fields.real]])


def _round(
    template: Template,
    samples: Samples,
    fields: ComplexArray,
    guide: ComplexArray,
    weights: ComplexArray,
    most_power: float,
    unit: float,
) -> tuple[ComplexArray, bool]:
    """The cones are the upper bounds, the lower ones at the ``guide``'s phase, and the weights' power."""
    from scipy.linalg import solve_triangular

    sector, count = samples.in_sector, len(weights)
    fields = fields / samples.upper[:, None, None]
    under = _parts(fields / np.where(samples.free, unit, 1)[:, None, None])
    phase = (fields[sector] @ guide).conj()
    phase /= np.linalg.norm(phase, axis=1, keepdims=True) + 1e-300
    depths = np.full(len(phase), unit if template.lower is None else 1 - template.lower)
    seeks_ripple = np.full(len(phase), template.lower is None)
    if template.pinned is not None:
        depths[0], seeks_ripple[0] = TOLERANCE / 2, False
    over = _parts(phase[:, None] @ fields[sector])[:, 0] / depths[:, None]

    rows = np.vstack(
        [
            under.reshape(-1, 2 * count),
            over,
            np.zeros(2 * count),
            np.eye(2 * count) / math.sqrt(most_power),
        ]
    )
    offsets = rows @ np.append(weights.real, weights.imag)
    offsets[-2 * count - 1 - len(over) : -2 * count - 1] -= 1 / depths
    whitened, triangle = np.linalg.qr(rows)
    slopes = np.concatenate([samples.free, seeks_ripple])
    program = ConeProgram(
        whitened,
        offsets,
        np.concatenate(
            [np.full(len(under), under.shape[1]), np.ones(len(over) + 1, int), [2 * count]]
        ),
        np.append(slopes, [1.0, 0.0]),
        np.append(~slopes, [-_DEEPEST / unit, 1.0]),
    )
    solution = solve_cones(program, TOLERANCE / 4)
    step = solve_triangular(triangle, solution.x)
    return weights + step[:count] + 1j * step[count:], solution.converged
