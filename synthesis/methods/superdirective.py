"""The highest directivity, with no other constraint."""

from typing import Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.methods.base.line_taper import LineTaper
from synthesis.methods.base.method import Synthesis
from synthesis.quantities import ComplexArray, FloatArray
from synthesis.solvers.objectives import RIDGE
from synthesis.solvers.problem import Problem


def superdirective_currents(antenna: Antenna) -> ComplexArray:
    """The currents, before steering, that are most directive toward the target, on any array."""
    live = antenna.layout.live
    coupling, currents = antenna.array.coupling[np.ix_(live, live)], np.zeros(len(live), complex)
    ridged = coupling.conj() + RIDGE * coupling[0, 0].real * np.eye(len(coupling))
    currents[live] = np.linalg.solve(ridged, antenna.response[0][live].conj())
    currents *= antenna.steering.conj()
    return np.asarray(currents / np.abs(currents).max())


class Superdirective(LineTaper):
    kind: Literal["superdirective"]
    title = "Superdirective"
    sees_true_array = takes_any_layout = True
    most_elements = limits.DIRECTIVITY_ELEMENTS

    def currents(self, line: Problem) -> FloatArray:
        return superdirective_currents(line.antenna).real

    def synthesise(self, problem: Problem) -> Synthesis:
        if (
            self.makes_rings(problem.antenna)
            and problem.antenna.array.ideal is problem.antenna.array
        ):
            return super().synthesise(problem)
        self.refuse_size(problem.antenna)
        return Synthesis(superdirective_currents(problem.antenna))
