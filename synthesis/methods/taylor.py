"""Taylor's line source, sampled at the elements."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.dolph import dolph_radius
from synthesis.keys.controls import Slider
from synthesis.keys.values import count
from synthesis.methods.base.line_taper import LineTaper, count_of
from synthesis.methods.base.method import DesignLevel, Synthesis
from synthesis.quantities import FloatArray, normalised
from synthesis.solvers.brief import Brief

_NBAR = Slider(
    "Level sidelobes, n̄",
    "Sidelobes fall away from this one on.",
    1,
    30,
    1,
    4,
    switch="Choose n̄ myself",
)


def taylor_nbar(n: int, sll_db: float) -> int:
    """The smallest n̄ that lets Taylor's line source hold the level: ``2A² + 1/2``."""
    a = dolph_radius(sll_db)
    return max(2, min(math.ceil(2 * a**2 + 0.5), (n + 1) // 2))


def taylor_taper(n: int, *, sll_db: float, nbar: int | None = None) -> FloatArray:
    """Taylor's line source, sampled at the elements: ``nbar - 1`` level sidelobes, then a fall."""
    from scipy.signal import windows

    nbar = nbar or taylor_nbar(n, sll_db)
    return normalised(np.asarray(windows.taylor(n, nbar, abs(sll_db), norm=False)))  # type: ignore[call-overload]


class Taylor(LineTaper):
    kind: Literal["taylor"]
    title = "Taylor"
    compared_at_first = True
    beam_over_dolph = 1.1
    symbols: ClassVar = {"nbar": "n̄"}
    sll_db: DesignLevel
    nbar: Annotated[Annotated[int, count(1, 200)] | None, _NBAR] = None

    def currents(self, line: Brief) -> FloatArray:
        return taylor_taper(count_of(line), sll_db=self.sll_db, nbar=self.nbar)

    def synthesise(self, brief: Brief) -> Synthesis:
        """Without an n̄, take the usual one, or the nearest to it that holds the level."""
        if self.nbar:
            return replace(super().synthesise(brief), details={"nbar": self.nbar})
        grid = self.grid_of(brief.antenna)
        usual = taylor_nbar(max(grid.nx, grid.ny), self.sll_db)
        tried = []
        for nbar in (usual + step for step in (0, 1, -1, 2, 4, 8) if usual + step > 0):
            synthesis = self.model_copy(update={"nbar": nbar}).synthesise(brief)
            level = brief.sidelobes.lobes(synthesis.taper).level_db
            if level <= self.sll_db + 0.01:
                return synthesis
            tried.append((round(level, 1), synthesis))
        return min(tried, key=lambda attempt: attempt[0])[1]

    def why_missed(self, antenna: Antenna) -> str:
        needed = taylor_nbar(limits.LINE_ELEMENTS, self.sll_db)
        if self.nbar and self.nbar < needed:
            return f"This level needs an n̄ of about {needed}."
        return super().why_missed(antenna) or (
            "Sampling Taylor's line source at few elements raises its sidelobes; "
            "maximum directivity holds the level exactly."
        )
