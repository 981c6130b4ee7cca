"""Equal currents, on any layout."""

from typing import Literal

import numpy as np

from synthesis.arrays.layout import Layout
from synthesis.methods.base.line_taper import LineTaper, count_of
from synthesis.methods.base.method import Synthesis
from synthesis.quantities import FloatArray
from synthesis.solvers.problem import Problem


class Uniform(LineTaper):
    kind: Literal["uniform"]
    title = "Uniform"
    takes_any_layout = True

    def currents(self, line: Problem) -> FloatArray:
        return np.ones(count_of(line))

    def synthesise(self, problem: Problem) -> Synthesis:
        return (
            super().synthesise(problem)
            if self.planar == "ring"
            else Synthesis(self.currents(problem))
        )

    def carries_over(self, layout: Layout) -> bool:
        return True
