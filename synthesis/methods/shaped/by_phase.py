"""A shaped beam from equal amplitudes: a search over the phases, which proves nothing.

Each start descends by the method of multipliers, on levels in nepers. Many chirps take its first
rounds, and only the best go on, with the pattern's own extremes added to their samples.
"""

import math
from collections.abc import Iterator

import numpy as np

from synthesis.methods.shaped.columns import Columns
from synthesis.methods.shaped.template import TOLERANCE, Candidate, Samples, Template, judged
from synthesis.progress import checkpoint, must_stop, spend
from synthesis.quantities import TAU, ComplexArray, FloatArray, squared

_STARTS = 24
_HEATS = ((1, 8), (2, 3), (3, 1))
"""So many rounds are run, and then so many of the starts go on."""
_MOST_ROUNDS = 24
_STEPS = 70
_OUTLINE = 5
_FIRST_PENALTY, _GROWTH, _MOST_PENALTY = 30.0, 2.5, 3e6
"""On the mean squared excess."""


def best_phases(template: Template, columns: Columns, start: ComplexArray | None) -> Candidate:
    fine, outline = columns.fields(template.fine.sine), template.outline(_OUTLINE)
    rows = _rows(columns, outline)
    starts = _chirps(template, columns) if start is None else [np.angle(start)]
    runs = [_Descent(template, columns, fine, outline, rows, phases) for phases in starts]
    for rounds, kept in _HEATS:
        for run in runs:
            checkpoint("Trying chirps")
            for _ in range(0 if must_stop() else rounds):
                run.step()
        runs = sorted(runs, key=lambda run: run.cost)[:kept]
    return runs[0].finished()


def _chirps(template: Template, columns: Columns) -> Iterator[FloatArray]:
    """By stationary phase, each part of the aperture lights the direction that its slope points to.
    The parts are shared out as the wanted power is, over a wider or narrower sector."""
    random, places = np.random.default_rng(0), columns.places
    sine = np.linspace(*template.bands[0][:2], 200)
    power = (
        template.shape.field(sine) ** 2 / np.maximum(columns.element_power(sine), 1e-6)
    ).cumsum()
    constraints = np.interp((np.arange(len(places)) + 0.5) / len(places), power / power[-1], sine)
    for index in range(_STARTS):
        slopes = constraints.mean() + (constraints - constraints.mean()) * (
            0.6 + 0.9 * index / _STARTS
        )
        phases = -TAU * np.append(0, (np.diff(places) * (slopes[1:] + slopes[:-1]) / 2).cumsum())
        yield phases + random.normal(0, (0.05, 0.7)[index % 2], len(places))


def _rows(columns: Columns, samples: Samples) -> ComplexArray:
    return columns.fields(samples.sine) / samples.upper[:, None, None]


class _Descent:
    """The unknowns are the phases, the top of the ripple's band, and the goal. Each sample has a
    multiplier for its upper bound and one for its lower."""

    def __init__(
        self,
        template: Template,
        columns: Columns,
        fine: ComplexArray,
        samples: Samples,
        rows: ComplexArray,
        phases: FloatArray,
    ) -> None:
        self.template, self.columns, self._fine = template, columns, fine
        self.samples, self.rows = samples, rows
        self.x, self.cost = np.append(phases, [0.0, 0.0]), math.inf
        verdict = self.examined()[2].verdict
        self.x[-2:] = math.log(verdict.top) - 0.2, 0.5 if template.lower is None else -1.5
        self.penalty = _FIRST_PENALTY / np.count_nonzero(samples.in_sector)
        self.pulls = np.zeros((2, len(rows)))

    def examined(self) -> tuple[Samples, FloatArray, Candidate]:
        weights = np.exp(1j * self.x[:-2] - self.x[-2])
        extremes, loads = self.template.extremes(squared(self._fine @ weights).sum(axis=1))
        return extremes, loads, Candidate(weights, judged(extremes, loads))

    def _bounds(self, samples: Samples) -> tuple[FloatArray, FloatArray]:
        """The level over each upper bound and under each lower one is ``±level + offsets - lifts * goal``."""
        floor = math.log(self.template.lower or 1) + TOLERANCE * bool(self.template.lower)
        offsets = np.array(
            [TOLERANCE * ~samples.in_sector, np.where(samples.in_sector, floor, -1e3)]
        )
        lifts = np.array([samples.free, samples.in_sector & (self.template.lower is None)], float)
        if self.template.pinned is not None and samples is self.samples:
            offsets[1, 0] = lifts[1, 0] = 0
        return offsets, lifts

    def step(self) -> None:
        from scipy.optimize import minimize

        offsets, lifts = self._bounds(self.samples)
        rows, signs = self.rows.reshape(-1, self.rows.shape[2]), np.array([[1.0], [-1.0]])
        offsets += self.pulls / self.penalty
        # The two unknowns that act on every sample are shrunk, to about the scale of a phase.
        scale = np.append(np.ones(rows.shape[1]), [1 / math.sqrt(rows.shape[1])] * 2)

        def excess(x: FloatArray) -> tuple[FloatArray, ComplexArray, ComplexArray, FloatArray]:
            weights = np.exp(1j * x[:-2] - x[-2])
            field = (rows @ weights).reshape(len(self.rows), -1)
            power = squared(field).sum(axis=1) + 1e-30
            return (
                np.maximum(signs * np.log(power) / 2 + offsets - lifts * x[-1], 0),
                weights,
                field,
                power,
            )

        def cost(scaled: FloatArray) -> tuple[float, FloatArray]:
            spend(1e-4 + 2e-9 * rows.size)
            over, weights, field, power = excess(x := scaled * scale)
            pull = self.penalty * (over[0] - over[1])
            turns = ((field.conj() * (pull / power)[:, None]).ravel() @ rows) * weights
            slopes = np.append(-turns.imag, [-pull.sum(), 1 - self.penalty * np.vdot(over, lifts)])
            return float(x[-1] + self.penalty / 2 * np.vdot(over, over)), slopes * scale

        options = {"maxiter": _STEPS, "maxcor": 16, "ftol": 1e-12}
        found = minimize(cost, self.x / scale, method="L-BFGS-B", jac=True, options=options)  # type: ignore[call-overload]
        self.x, self.cost = (
            found.x * scale,
            float(found.fun - np.vdot(self.pulls, self.pulls) / self.penalty / 2),
        )
        self.pulls = self.penalty * excess(self.x)[0]
        self.penalty = min(
            _GROWTH * self.penalty, _MOST_PENALTY / np.count_nonzero(self.samples.in_sector)
        )

    def finished(self) -> Candidate:
        template, best = self.template, None
        for _ in range(_MOST_ROUNDS):
            checkpoint("Finishing the phases")
            extremes, loads, found = self.examined()
            best = min(best or found, found, key=template.rank)
            offsets, lifts = self._bounds(extremes)
            level = np.log(np.maximum(loads, 1e-30)) / 2
            over = (np.array([level, -level]) + offsets - lifts * self.x[-1]).max(axis=0)
            if (
                template.holds(found.verdict, TOLERANCE) and over.max() < 4 * TOLERANCE
            ) or must_stop():
                break
            more = extremes.at(over > TOLERANCE / 2)
            self.samples, self.rows = (
                self.samples.joined(more),
                np.concatenate([self.rows, _rows(self.columns, more)]),
            )
            self.pulls = np.hstack([self.pulls, np.zeros((2, len(more.sine)))])
            self.step()
        assert best
        return best
