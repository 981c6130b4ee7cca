"""The best shaped beam of an even line, as a linear program.

The array factor's power is a trigonometric polynomial whose coefficients are the weights'
autocorrelation, and any such polynomial that is nowhere negative is the power of some weights.
S.-P. Wu, S. Boyd and L. Vandenberghe, "FIR filter design via spectral factorization and convex
optimization".
"""

import math
from typing import NamedTuple

import numpy as np

from synthesis.analysis.peaks import sampled_maxima, vertices
from synthesis.arrays.factor import phasor_steps
from synthesis.methods.shaped.columns import Columns
from synthesis.methods.shaped.spectral_factor import minimum_phase
from synthesis.methods.shaped.template import TOLERANCE, Candidate, Samples, Template, judged
from synthesis.quantities import ComplexArray, FloatArray, squared
from synthesis.solvers.exchange import BackEnd, exchange
from synthesis.solvers.linear_program import linear_program

DEEPEST_DB = -90.0
"""Powers much under this are lost in the rounding of the polynomial's roots."""

_DEEPEST = 10 ** (DEEPEST_DB / 10)
_OUTLINE = 5
_NEAR = 0.1
"""An extreme within this share of its band's height from a bound is constrained, until only a few
are still over."""


def best_even_line(template: Template, columns: Columns, most_power: float) -> Candidate:
    """The optimum of ideal columns whose squared weights add up to ``most_power`` at most."""
    ahead, behind = (columns.element_power(side * template.fine.sine[::7]) for side in (1, -1))
    is_even = template.is_mirrored and np.allclose(ahead, behind, 1e-9, 0)
    program = _Program(
        template.positive_half if is_even else template, columns, most_power, is_even
    )
    found = exchange(program)
    assert found
    is_bounded = template.lower is not None and program.lower > 1.1 * _DEEPEST
    lower, lags = math.sqrt(program.lower) if is_bounded else None, found.x
    coefficients = found.x
    if not is_even:
        count = len(columns.all_places)
        lags = coefficients[:count] - 1j * np.append(0, coefficients[count:])
    weights = minimum_phase(lags)
    power = squared(weights @ program.fine_waves) * program.gains
    return Candidate(weights, judged(*program.template.extremes(power)), lower)


class _Round(NamedTuple):
    """The coefficients, the goal that they allowed and a bound under it, and the share by which they
    miss their bounds. The ``extremes`` and the unseen ``dips`` are those that are near a bound."""

    x: FloatArray
    level: float
    bound: float
    miss: float
    extremes: Samples
    dips: FloatArray


class _Program(BackEnd[_Round]):
    """The unknowns are the mean, the cosines' coefficients and, unless it ``is_even``, the sines'.
    The goal is the free bands' power, or the depth of the ripple in power."""

    activity, most_rounds = "Shaping the beam", 16

    def __init__(
        self, template: Template, columns: Columns, most_power: float, is_even: bool
    ) -> None:
        self.template, self.columns, self.most_power, self.is_even = (
            template,
            columns,
            most_power,
            is_even,
        )
        self.samples, self.unseen = template.outline(_OUTLINE), self._unseen(_OUTLINE)
        self.fine_waves = self.waves(template.fine.sine)
        self.fine_rows, self.gains = (
            self.rows(self.fine_waves),
            columns.element_power(template.fine.sine),
        )
        self.unit, self.lower = self._first_unit(), 0.0

    def waves(self, sine: FloatArray) -> ComplexArray:
        return phasor_steps(0 * sine, self.columns.spacing * sine, len(self.columns.all_places))

    def rows(self, waves: ComplexArray) -> FloatArray:
        """What gives the array factor's power."""
        rows = 2 * (waves.real if self.is_even else np.vstack([waves.real, waves.imag[1:]])).T
        rows[:, 0] = 1
        return rows

    def _unseen(self, per_lobe: float) -> FloatArray:
        """The part of a period that is out of view, where the power must not be negative either."""
        stop = 0.5 / self.columns.spacing if self.is_even else 1 / self.columns.spacing - 1
        count = int(per_lobe * ((stop - 1) * self.template.extent + 1.5))
        return np.linspace(1, stop, count if stop > 1 + 1e-9 else 0)

    def _unseen_dips(self, x: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The minima there, and how far each lies under zero."""
        if not len(sine := self._unseen(24)):
            return sine, sine
        depths = -self.rows(self.waves(sine)) @ x
        return vertices(sine, depths, sampled_maxima(depths))

    def _first_unit(self) -> float:
        """About the goal, by Kaiser's formula for the length of a filter."""
        template = self.template
        if template.lower is None or template.is_all_mask:
            return 1.0
        gap = min((band.stop - band.start for band in template.bands[1:3]), default=0.0)
        depth_db = 13 + 29.2 * template.extent * gap
        return float(
            np.clip(4 * 10 ** (-min(depth_db, 200) / 10) / (1 - template.lower**2), _DEEPEST, 1)
        )

    def solve(self) -> _Round:
        template, columns = self.template, self.columns
        x, goal, bound = self._round(self.samples, self.unseen, self.unit)
        extremes = template.extremes(self.gains * (self.fine_rows @ x), every_dip=True)[0]
        powers = self.rows(self.waves(extremes.sine)) @ x / extremes.upper**2
        powers *= columns.element_power(extremes.sine)
        level = max(goal, _DEEPEST)
        ceiling = np.where(extremes.free, level, 1.0)
        floor = extremes.in_sector * (1 - goal if template.lower is None else template.lower**2)
        room = np.minimum(ceiling - powers, powers - floor)
        dips, depths = self._unseen_dips(x)
        miss = max(
            (-room / np.where(extremes.in_sector, floor + 1e-6, ceiling)).max(),
            depths.max(initial=0) / level,
        )
        self.lower = max(self.lower, bound)
        near = min(_NEAR, miss) if miss > 10 * TOLERANCE else -TOLERANCE / 4
        close = extremes.at(room < near * (ceiling - floor))
        return _Round(x, level, bound, miss, close, dips[depths > -near * level])

    def is_settled(self, found: _Round) -> bool:
        is_scaled = self.template.lower is None or 1 / 30 < found.level / self.unit < 30
        is_infeasible = not np.isfinite(found.bound) or found.bound > 1e4
        return (found.miss < TOLERANCE and is_scaled) or is_infeasible

    def constrain(self, found: _Round) -> bool:
        self.unit = 1.0 if self.template.lower is None else min(found.level, 1e3)
        self.samples = self.samples.joined(found.extremes)
        self.unseen = np.append(self.unseen, found.dips)
        return True

    def _round(
        self, samples: Samples, unseen: FloatArray, unit: float
    ) -> tuple[FloatArray, float, float]:
        """Each row is scaled to its bound and the unknowns are whitened, so that a deep level is
        solved as closely as a mild one."""
        from scipy.linalg import solve_triangular

        template, sector, free = self.template, samples.in_sector, samples.free
        highest = len(self.columns.all_places) * self.most_power
        allowed = (
            samples.upper**2
            * np.where(free, unit, 1)
            / (self.columns.element_power(samples.sine) + 1e-300)
        )
        scale = np.minimum(allowed, highest)
        seen = self.rows(self.waves(samples.sine)) / scale[:, None]
        hidden = self.rows(self.waves(unseen)) / highest
        rows = np.vstack([seen, hidden, np.eye(1, seen.shape[1]) / self.most_power])
        whitened, triangle = np.linalg.qr(rows)
        spread = math.sqrt(len(rows) / rows.shape[1])
        whitened *= spread
        high = np.concatenate([np.minimum(allowed / scale, 2), np.ones(len(hidden) + 1)])
        low = np.zeros(len(rows))
        # The rows with the goal in them come again, below.
        coupled = np.flatnonzero(sector if template.lower is None else free)
        if template.lower is None:
            slopes, ends = np.ones(len(coupled)), (1.0, np.inf)
        else:
            low[: len(seen)] = sector * template.lower**2 * high[: len(seen)]
            high[coupled], slopes, ends = np.inf, -np.ones(len(coupled)), (-np.inf, 0.0)
        if template.pinned is not None:
            low[0] = (1 - TOLERANCE / 2) * high[0]
        again = whitened[coupled] * (scale / allowed)[coupled, None]
        goal = np.eye(1, rows.shape[1] + 1, rows.shape[1])
        answer = linear_program(
            goal[0],
            np.block([[whitened, np.zeros((len(rows), 1))], [again, slopes[:, None]], [goal]]),
            np.concatenate([low, np.full(len(coupled), ends[0]), [_DEEPEST / unit]]),
            np.concatenate([high, np.full(len(coupled), ends[1]), [np.inf]]),
        )
        # No row of a better solution passes twice the larger of 1 and the goal, which bounds its length.
        longest = max(answer.x[-1], 1) * (1 + 2 * math.sqrt(rows.shape[1]))
        bound = min(answer.dual - answer.residual * longest, answer.x[-1])
        return (
            solve_triangular(triangle, spread * answer.x[:-1]),
            unit * float(answer.x[-1]),
            unit * bound,
        )
