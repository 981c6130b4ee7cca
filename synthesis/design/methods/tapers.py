"""Schema entries for the tapers that need no optimiser."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import steered
from synthesis.design.fields import Fraction, Level, Notes, count, entries, number, one_of
from synthesis.design.methods.base import LineTaper, Method, Synthesis
from synthesis.errors import DesignError
from synthesis.methods import classical
from synthesis.methods.line_optimum import line_spacing
from synthesis.methods.omla import omla_taper, smallest_alpha
from synthesis.quantities import FloatArray, Json

Width = Annotated[float, number(0.01, 1e6)]
Values = Annotated[
    list[Annotated[float, number(-1e100, 1e100)]], entries(1, limits.LATTICE_ELEMENTS)
]


class Uniform(LineTaper):
    kind: Literal["uniform"]
    title = "Uniform"

    def currents(self, line: Antenna) -> FloatArray:
        return classical.uniform_taper(len(line.layout))

    def synthesise(self, antenna: Antenna) -> Synthesis:
        if self.planar == "ring":
            return super().synthesise(antenna)
        return Synthesis(self.currents(antenna))


class Binomial(LineTaper):
    kind: Literal["binomial"]
    title = "Binomial"

    def currents(self, line: Antenna) -> FloatArray:
        return classical.binomial_taper(len(line.layout))


class Chebyshev(LineTaper):
    kind: Literal["chebyshev"]
    title = "Dolph-Chebyshev"
    sll_db: Level

    def currents(self, line: Antenna) -> FloatArray:
        return classical.chebyshev_taper(len(line.layout), sll_db=self.sll_db)


class Riblet(LineTaper):
    kind: Literal["riblet"]
    title = "Riblet-Chebyshev"
    sll_db: Level

    def currents(self, line: Antenna) -> FloatArray:
        n, spacing = len(line.layout), line_spacing(line)
        return classical.riblet_taper(n, sll_db=self.sll_db, spacing=spacing)

    def why_missed(self, antenna: Antenna) -> str:
        if antenna.theta_deg:
            return (
                "Riblet's taper is made for broadside; steering brings its hidden lobe into view."
            )
        return super().why_missed(antenna)


class Taylor(LineTaper):
    kind: Literal["taylor"]
    title = "Taylor"
    sll_db: Level
    nbar: Annotated[int, count(1, 200)] | None = None

    def currents(self, line: Antenna) -> FloatArray:
        return classical.taylor_taper(len(line.layout), sll_db=self.sll_db, nbar=self.nbar)

    def synthesise(self, antenna: Antenna) -> Synthesis:
        """Without an n̄, take the usual one, or the nearest to it that holds the level."""
        if self.nbar:
            return replace(super().synthesise(antenna), details={"nbar": self.nbar})
        grid = self.grid_of(antenna)
        usual = classical.taylor_nbar(max(grid.nx, grid.ny), self.sll_db)
        tried = []
        for nbar in (usual + step for step in (0, 1, -1, 2, 4, 8) if usual + step > 0):
            synthesis = self.model_copy(update={"nbar": nbar}).synthesise(antenna)
            level = highest_lobes(steered(antenna, synthesis.taper)).level_db
            if level <= self.sll_db + 0.01:
                return synthesis
            tried.append((round(level, 1), synthesis))
        return min(tried, key=lambda attempt: attempt[0])[1]

    def why_missed(self, antenna: Antenna) -> str:
        needed = classical.taylor_nbar(limits.LINE_ELEMENTS, self.sll_db)
        if self.nbar and self.nbar < needed:
            return f"This level needs an n̄ of about {needed}."
        return super().why_missed(antenna) or (
            "Sampling Taylor's line source at few elements raises its sidelobes; "
            "maximum directivity holds the level exactly."
        )


class Window(LineTaper):
    kind: Literal["window"]
    title = "Window"
    name: Annotated[str, one_of(classical.WINDOW_PARAMETERS)]
    beta: Annotated[float, number(0, 100)] | None = None
    std: Width | None = None
    tau: Width | None = None
    alpha: Fraction | None = None

    @model_validator(mode="after")
    def _own_parameter_only(self) -> Self:
        own = classical.WINDOW_PARAMETERS[self.name]
        for key in ("beta", "std", "tau", "alpha"):
            if key != own and getattr(self, key) is not None:
                takes = f"takes {own}" if own else "has no parameter"
                raise DesignError(key, f"the {self.name} window {takes}. Remove this key.")
        if own and getattr(self, own) is None and self.name not in ("tukey", "exponential"):
            raise DesignError(own, f"the {self.name} window needs this parameter.")
        return self

    def currents(self, line: Antenna) -> FloatArray:
        own = classical.WINDOW_PARAMETERS[self.name]
        parameter = getattr(self, own) if own else None
        return classical.window_taper(len(line.layout), name=self.name, parameter=parameter)

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> Json:
        return {"name": "hamming"}


class Omla(LineTaper):
    kind: Literal["omla"]
    title = "OMLA"
    optimises = True
    alpha: Annotated[float, number(0.1, 5)] | None = None
    sll_db: Level | None = None

    @model_validator(mode="after")
    def _one_of_two(self) -> Self:
        if (self.alpha is None) == (self.sll_db is None):
            raise DesignError("alpha", "give either alpha or method.sll_db, and not both.")
        return self

    def currents(self, line: Antenna) -> FloatArray:
        assert self.alpha is not None
        return omla_taper(len(line.layout), alpha=self.alpha)

    def synthesise(self, antenna: Antenna) -> Synthesis:
        if self.sll_db is None:
            return replace(super().synthesise(antenna), details={"alpha": self.alpha})

        def with_alpha(alpha: float) -> Synthesis:
            return self.model_copy(update={"alpha": alpha, "sll_db": None}).synthesise(antenna)

        def level_db(alpha: float) -> float:
            return highest_lobes(steered(antenna, with_alpha(alpha).taper)).level_db

        return with_alpha(smallest_alpha(level_db, self.sll_db))


class Weights(Method):
    kind: Literal["weights"]
    title = "Own weights"
    is_given = True
    amplitudes: Values
    phases_deg: Values | None = None
    notes: Notes = None

    def synthesise(self, antenna: Antenna) -> Synthesis:
        n = len(antenna.layout)
        for key, values in (("amplitudes", self.amplitudes), ("phases_deg", self.phases_deg)):
            if values is not None and len(values) != n:
                raise DesignError(
                    f"method.{key}", f"needs one entry an element: {n}, not {len(values)}."
                )
        amplitudes = np.array(self.amplitudes)
        if not np.abs(amplitudes).max() > 1e-100:
            raise DesignError("method.amplitudes", "all are zero, so nothing would radiate.")
        return Synthesis(amplitudes * np.exp(1j * np.radians(self.phases_deg or 0)))

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> None:
        return None
