"""A tabu search over swaps, on a high norm of the sampled sidelobes.

The search is chaotic, so one last bit would lead another machine to another layout. Hence the fields
are whole numbers, whose sums are exact in any order, all else is done value by value, and the draws
are Python's, which are the same in every version.
"""

import random
from typing import NamedTuple

import numpy as np

from synthesis.progress import checkpoint, must_stop, spend
from synthesis.quantities import BoolArray, FloatArray, IntArray

SCALE = 256
STRONGEST = 3 * SCALE
"""What a field of 1 becomes, and the most that any does. The sums then stay exact in single precision."""

_SHORTLIST = 8
"""Of the elements that are on, and of those that are off, so many are paired in each step."""
_WATCHED = 150
_FAINT = 0.4
"""A sample under this share of the highest power is not watched."""


class Probes(NamedTuple):
    """Whole-number fields with shape ``(elements, parts, samples)``. The first sample is the beam.
    Those of the next ``guards`` must stay under half of its power, and the rest are sidelobes."""

    fields: FloatArray
    guards: int


def _powers(field: FloatArray) -> FloatArray:
    """The parts lie along the last axis but one."""
    total = field[..., 0, :] * field[..., 0, :]
    for part in range(1, field.shape[-2]):
        total += field[..., part, :] * field[..., part, :]
    return total


def _ratios(power: FloatArray, guards: int, peak: float) -> FloatArray:
    """Each sample's power over the beam's, against the present highest. A guard counts as that one
    just inside its limit, and steeply more beyond."""
    shares = power[..., 1:] / (power[..., :1] * np.float32(peak) + np.float32(1e-3))
    width = np.minimum(shares[..., :guards] * np.float32(2 * peak), np.float32(2))
    for _ in range(3):
        width *= width
    shares[..., :guards] = np.where(width > 1, 1 + width / 8 + 0.25, width)
    return shares


def _norms(ratios: FloatArray) -> FloatArray:
    """The sum of the eighth powers, in whole numbers."""
    raised = np.clip(ratios, np.float32(0.1), np.float32(8))
    for _ in range(3):
        raised *= raised
    return np.asarray(np.rint(raised * np.float32(4096)).sum(axis=-1, dtype=np.float64))


def tabu_search(
    probes: Probes, on: BoolArray, steps: int, draws: random.Random
) -> tuple[float, BoolArray]:
    """The layout with the lowest sampled level that is met on the way from ``on``, and that level."""
    fields, guards = probes
    on, free_from = on.copy(), np.zeros(len(on), int)
    by_sample = np.ascontiguousarray(fields.transpose(2, 1, 0))
    field = fields[on].sum(axis=0)
    record, best = np.inf, on.copy()
    tenure = max(min(int(on.sum()), int((~on).sum()), 40) // 4, 1)
    for step in range(steps):
        if not step % 64:
            checkpoint("Swapping elements")
            if must_stop():
                break
        power = _powers(field)
        highest = float(power[1 + guards :].max())
        peak = max(highest, 1.0) / max(float(power[0]), 1.0)
        width = 2 * float(power[1 : 1 + guards].max(initial=0)) / max(float(power[0]), 1.0)
        if (cost := peak + max(width - 1, 0) * 1e3) < record:
            record, best = cost, on.copy()
        high = 1 + guards + np.flatnonzero(power[1 + guards :] >= _FAINT * highest)
        if len(high) > _WATCHED:
            high = high[power[high] >= np.partition(power[high], -_WATCHED)[-_WATCHED]][:_WATCHED]
        watched = np.concatenate([np.arange(1 + guards), high])
        rows, here = by_sample[watched], field[:, watched]
        spend(1.5e-4 + 2e-9 * (rows.size + 2 * field.size) + 1.2e-8 * _SHORTLIST**2 * len(watched))

        leaving, joining = _shortlists(
            rows, here, _ratios(power[watched], guards, peak), on, free_from <= step
        )
        if not (len(leaving) and len(joining)):
            continue
        less = here - rows[:, :, leaving].transpose(2, 1, 0)
        trials = less[:, None] + np.ascontiguousarray(rows[:, :, joining].transpose(2, 1, 0))
        i, j = divmod(int(_norms(_ratios(_powers(trials), guards, peak)).argmin()), len(joining))
        for element, sign in ((leaving[i], -1), (joining[j], 1)):
            on[element] = sign > 0
            field = field + sign * fields[element]
            free_from[element] = step + 2 + int(draws.random() * tenure)
    return record, best


def _shortlists(
    rows: FloatArray, here: FloatArray, ratios: FloatArray, on: BoolArray, free: BoolArray
) -> tuple[IntArray, IntArray]:
    """The elements whose going, and whose coming, lowers the norm most, to first order."""
    raised = np.minimum(ratios, np.float32(1.5))
    raised *= raised
    raised *= raised
    pull = here[:, 1:] * (raised * raised / np.sqrt(np.maximum(_powers(here)[1:], 1)))
    pull = np.rint(pull * (np.float32(32) / max(np.abs(pull).max(), np.float32(1e-6))))
    slopes = pull.T.ravel() @ rows[1:].reshape(-1, len(on))
    order = slopes.argsort(kind="stable")
    return order[(on & free)[order]][-_SHORTLIST:], order[(~on & free)[order]][:_SHORTLIST]
