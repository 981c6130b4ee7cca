"""Taylor's line source or circular aperture, sampled at the elements."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.dolph import dolph_radius
from synthesis.arrays.layout import centred_indices
from synthesis.keys.controls import Slider
from synthesis.keys.values import count
from synthesis.methods.base.line_taper import PLANAR, LineTaper, count_of
from synthesis.methods.base.method import AtLevel, DesignLevel, Method, Synthesis
from synthesis.methods.taylor_circular import RIMS, circular_taper, relative_radii
from synthesis.methods.taylor_zeros import pattern_at_vacated_zeros
from synthesis.quantities import TAU, FloatArray, normalised
from synthesis.solvers.problem import Problem

_NBAR = Slider(
    "Level sidelobes, n̄",
    "The first n̄ − 1 sidelobes are level, and the rest fall.",
    1,
    30,
    1,
    4,
    switch="Choose n̄ myself",
)


Nbar = Annotated[Annotated[int, count(1, 200)] | None, _NBAR]
_PLANAR = replace(PLANAR, options={**PLANAR.options, "circular": "Circular aperture"})


def taylor_nbar(n: int, sll_db: float) -> int:
    """The smallest n̄ that lets Taylor's line source hold the level: ``2A² + 1/2``."""
    a = dolph_radius(sll_db)
    return max(2, min(math.ceil(2 * a**2 + 0.5), (n + 1) // 2))


def taylor_taper(n: int, *, sll_db: float, nbar: int | None = None) -> FloatArray:
    """Taylor's line source, sampled at the elements: ``nbar - 1`` level sidelobes, then a fall.

    SciPy has this window too, but loading it would hold up the first design for most of a second.
    """
    uniform = np.arange(1.0, (nbar or taylor_nbar(n, sll_db)) + 1)
    places = uniform[:-1]
    terms = -((-1) ** places) * pattern_at_vacated_zeros(uniform, sll_db)
    return normalised(1 + np.cos(np.outer(TAU * centred_indices(n) / n, places)) @ terms)


def nearest_nbar(method: Method, problem: Problem, usual: int) -> Synthesis:
    """A method's taper with the usual n̄, or with the nearest to it that holds the level."""
    steps = (step for step in (0, 1, -1, 2, 4, 8) if usual + step > 0)
    return _first_holding(
        (method.model_copy(update={"nbar": usual + step}).synthesise(problem) for step in steps),
        problem,
        method.level_db or 0,
    )


def _first_holding(syntheses: Iterable[Synthesis], problem: Problem, sll_db: float) -> Synthesis:
    """Or else the one with the lowest level."""
    tried = []
    for synthesis in syntheses:
        level = problem.sidelobes.lobes(synthesis.taper).level_db
        if level <= sll_db + 0.01:
            return synthesis
        tried.append((round(level, 1), synthesis))
    return min(tried, key=lambda attempt: attempt[0])[1]


class Taylor(LineTaper, AtLevel):
    kind: Literal["taylor"]
    title = "Taylor"
    compared_at_first = True
    beam_over_dolph = 1.1
    symbols: ClassVar = {"nbar": "n̄"}
    whole_plane = "circular"
    sll_db: DesignLevel
    nbar: Nbar = None
    planar: Annotated[Literal["separable", "ring", "circular"], _PLANAR] = "separable"  # type: ignore[assignment]

    def currents(self, line: Problem) -> FloatArray:
        return taylor_taper(count_of(line), sll_db=self.sll_db, nbar=self.nbar)

    def synthesise(self, problem: Problem) -> Synthesis:
        if self.takes_whole_plane(problem.antenna):
            return self._circular(problem)
        if self.nbar:
            return replace(super().synthesise(problem), details={"nbar": self.nbar})
        grid = self.grid_of(problem.antenna)
        return nearest_nbar(self, problem, taylor_nbar(max(grid.nx, grid.ny), self.sll_db))

    def _circular(self, problem: Problem) -> Synthesis:
        """A layout has no exact rim, so the widest is taken at which the level holds."""
        layout = problem.antenna.layout
        radii, usual = relative_radii(layout), taylor_nbar(math.isqrt(len(layout)) + 2, self.sll_db)
        tapers = (
            (circular_taper(radii / rim, sll_db=self.sll_db, nbar=nbar), nbar)
            for rim in RIMS
            for nbar in ([self.nbar] if self.nbar else [usual, usual - 1, usual + 2])
        )
        made = (Synthesis(t, {"planar": "circular", "nbar": nbar}) for t, nbar in tapers if t.any())
        best = _first_holding(made, problem, self.sll_db)
        if outside := np.count_nonzero(best.taper == 0):
            best = replace(
                best, notes=(f"{outside} elements lie outside Taylor's aperture, and are off.",)
            )
        return best

    def why_missed(self, antenna: Antenna) -> str:
        needed = taylor_nbar(limits.LINE_ELEMENTS, self.sll_db)
        if self.nbar and self.nbar < needed:
            return f"This level needs an n̄ of about {needed}."
        source = "circular aperture" if self.takes_whole_plane(antenna) else "line source"
        return super().why_missed(antenna) or (
            f"Sampling Taylor's {source} at few elements raises its sidelobes. "
            "The Maximum directivity method holds the level exactly."
        )
