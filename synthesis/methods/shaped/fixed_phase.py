"""A shaped beam on any line: fix the field's phase in the sector, solve the cone program, and repeat.

With the phase fixed, the lower bound on the field is convex too. No round can do worse than the
last, but the result is only a local optimum.
"""

import math
from functools import reduce

import numpy as np

from synthesis.methods.shaped.columns import Columns
from synthesis.methods.shaped.template import TOLERANCE, Candidate, Samples, Template, judged
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import ComplexArray, FloatArray, squared
from synthesis.solvers.cones import ConeProgram, solve_cones

_MOST_ROUNDS = 40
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
    fine, outline = columns.fields(template.fine.sine), template.outline(_OUTLINE)

    def examined(weights: ComplexArray) -> tuple[Samples, Candidate]:
        extremes, loads = template.extremes(squared(fine @ weights).sum(axis=1))
        return extremes, Candidate(weights, judged(extremes, loads))

    extremes, best = examined(start)
    weights = guide = start / best.verdict.top
    unit = _unit(template, best)
    kept, settling = [extremes], 0
    for turn in range(_MOST_ROUNDS):
        checkpoint("Shaping the beam on the true patterns", turn / _MOST_ROUNDS)
        samples = reduce(Samples.joined, kept[-_KEPT_ROUNDS - settling :], outline)
        weights, converged = _round(
            template, samples, columns.fields(samples.sine), guide, weights, most_power, unit
        )
        extremes, found = examined(weights)
        best = min(best, found, key=template.rank) if turn else found
        kept.append(extremes)
        reached = _unit(template, found)
        if (
            settling
            or (turn > 2 and reached > _GAIN * unit)
            or turn >= _MOST_ROUNDS - _SETTLING_ROUNDS
        ):
            settling += 1
        else:
            guide = weights
        is_settled = settling > 1 and (template.holds(found.verdict) or found.verdict.top < 0.999)
        if is_settled or settling > _SETTLING_ROUNDS or not converged or must_stop():
            return min(found, best, key=template.rank)
        unit = reached
    return best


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
