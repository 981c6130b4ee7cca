"""Nulls by phase alone: equal amplitudes, and the most gain toward the target."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal, NamedTuple

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import BLIND, Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.metrics import measure
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.regions import Sector
from synthesis.arrays.layout import Layout
from synthesis.errors import DesignError
from synthesis.methods.base.method import HEURISTIC, Method, Synthesis
from synthesis.methods.base.sectors import NULL_ROWS, Nulls, null_limits, refuse_nulls_on_beam
from synthesis.progress import checkpoint, must_stop, spend
from synthesis.quantities import ComplexArray, FloatArray, field_db, field_ratio, round_up, squared
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Limit

_STARTS = (0.02, 0.3, 0.3, 0.6, 0.6, 1.0)
"""The scatter of each start about the steering phase, in radians. None has no scatter, since nulls
that mirror each other make the steering phase a saddle."""

_ROUNDS = 30
_MARGIN = 0.999
"""Samples are held this far under the depth, so that the tops between them hold it too."""
_PROVEN = 1.0012
"""Gain within 0.01 dB of the bound is the optimum."""


class _Found(NamedTuple):
    """``gain`` is the field on target against the most that there is, ``bound`` a gain that no phases
    can pass, and ``load`` the highest field in a null against its depth."""

    weights: ComplexArray
    gain: float
    bound: float
    load: float


def nulling_phases(antenna: Antenna, nulls: Sequence[Sector]) -> _Found:
    """The best of a few starts, or the first that is proven to be the optimum."""
    random, best, bound = np.random.default_rng(0), None, 1.0
    aimed = -np.angle(antenna.response[0])
    for done, scatter in enumerate(_STARTS):
        checkpoint("Turning the phases", done / len(_STARTS))
        found = _from(antenna, nulls, aimed + random.normal(0, scatter, len(aimed)))
        bound = min(bound, found.bound)
        best = min(best or found, found, key=lambda f: (max(f.load, 1), -f.gain))
        if (best.load <= 1 and bound <= _PROVEN * best.gain) or must_stop():
            break
    assert best
    return best._replace(bound=bound)


def _from(antenna: Antenna, nulls: Sequence[Sector], phases: FloatArray) -> _Found:
    """The method of multipliers. Each round descends the loss of gain plus a penalty on the field
    that lies outside its disc, and then constrains the new tops too."""
    from scipy.optimize import minimize

    live, (row, strength) = antenna.layout.live, antenna.response
    beam = row * live / np.abs(row * live).sum()
    scale = 1 / (strength * np.abs(row * live).sum())

    def rows_at(parts: list[FloatArray]) -> tuple[ComplexArray, FloatArray]:
        depths = np.repeat(
            [field_ratio(null.level_db) for null in nulls], [len(part) for part in parts]
        )
        return antenna.array.port_fields(np.vstack(parts)) * (live * scale), _MARGIN * depths

    arcs = [null.arc(antenna) for null in nulls]
    rows, depths = rows_at([arc.samples(200) for arc in arcs])
    pulls, penalty, gain = np.zeros(rows.shape[:2], complex), 30.0, 1.0

    def outside(weights: ComplexArray) -> ComplexArray:
        shifted = (rows.reshape(-1, len(weights)) @ weights).reshape(pulls.shape) + pulls / penalty
        size = np.sqrt(squared(shifted).sum(axis=1)) + 1e-300
        return np.asarray(shifted * np.maximum(1 - gain * depths / size, 0)[:, None])

    def residual(multipliers: ComplexArray) -> ComplexArray:
        return np.asarray(beam - multipliers.conj().ravel() @ rows.reshape(-1, len(beam)))

    def cost(x: FloatArray) -> tuple[float, FloatArray]:
        spend(1e-4 + 4e-9 * rows.size)
        weights = np.exp(1j * x)
        excess = outside(weights)
        value = penalty / 2 * squared(excess).sum() - (beam @ weights).real
        return len(x) * float(value), len(x) * (residual(penalty * excess) * weights).imag

    bound, load = 1.0, math.inf
    for _ in range(_ROUNDS):
        checkpoint("Turning the phases")
        options = {"maxiter": 150, "maxcor": 30, "ftol": 1e-15, "gtol": 1e-6}
        phases = minimize(cost, phases, method="L-BFGS-B", jac=True, options=options).x  # type: ignore[call-overload]
        weights = np.exp(1j * phases) * live
        pulls, last = penalty * outside(weights), load
        gain, pattern = abs(complex(beam @ weights)), Pattern(antenna, weights)
        # Weak duality: any multipliers bound the gain of all weights that are no larger than 1.
        if (given := 1 - depths @ np.sqrt(squared(pulls).sum(axis=1)) / _MARGIN) > 0:
            bound = min(bound, float(np.abs(residual(pulls)).sum() / given))
        tops = [arc.tops(pattern) for arc in arcs]
        loads = [
            np.sqrt(power) * scale / (gain * field_ratio(n.level_db) + 1e-300)
            for (_, power), n in zip(tops, nulls, strict=True)
        ]
        load = max(float(own.max()) for own in loads)
        if 0.99 < load <= 1 or (load <= 1 and last <= 1) or must_stop():
            break
        more, deeper = rows_at(
            [points[own > 1] for (points, _), own in zip(tops, loads, strict=True)]
        )
        rows, depths = np.concatenate([rows, more]), np.append(depths, deeper)
        pulls, penalty = np.vstack([pulls, np.zeros(more.shape[:2])]), min(3 * penalty, 1e7)
    return _Found(weights, gain, bound, load)


class PhaseOnly(Method):
    kind: Literal["phase_only"]
    title = "Nulls by phase alone"
    pages = ("shaped",)
    sees_true_array = is_for_nulls = True
    is_rival = False
    most_elements = limits.PHASE_ONLY_ELEMENTS
    nulls: Annotated[Nulls, replace(NULL_ROWS, fold="")] = []  # noqa: RUF012

    def synthesise(self, problem: Problem) -> Synthesis:
        antenna = problem.antenna
        self.refuse_size(antenna)
        if antenna.is_blind:
            raise DesignError("steer.theta_deg", BLIND)
        aimed = np.exp(-1j * np.angle(antenna.response[0])) * antenna.layout.live
        refuse_nulls_on_beam(self.nulls, antenna)
        if not (nulls := problem.sectors("null")) or not aimed.any():
            return Synthesis(aimed * antenna.steering.conj())
        low, high = measure(Pattern(antenna, aimed)).edges.half_power or (-math.inf, math.inf)
        for index, null in enumerate(nulls):
            if null.from_deg < high and null.to_deg > low:
                span = f", from {low:.3g}° to {high:.3g}° at half power" * (high < math.inf)
                raise DesignError(f"method.nulls[{index}]", f"this null lies in the beam{span}.")
        found = nulling_phases(antenna, nulls)
        if found.load > 1.002:
            raise DesignError(
                "method.nulls",
                "no phases were found that hold these nulls: the best are "
                f"{round_up(field_db(found.load), 1):g} dB "
                "short. Make them shallower or narrower, or use more elements.",
            )
        is_proven = found.bound <= _PROVEN * found.gain
        doubt = (
            f"{HEURISTIC}: other phases may give up to "
            f"{field_db(found.bound / found.gain):.2f} dB more gain."
        )
        details = {"search": "proven" if is_proven else "heuristic"}
        return Synthesis(
            found.weights * antenna.steering.conj(), details, (doubt,) * (not is_proven)
        )

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        return null_limits(self.nulls)

    def carries_over(self, layout: Layout) -> bool:
        return True

    def why_missed(self, antenna: Antenna) -> str:
        return "Equal amplitudes cannot be set to a level."
