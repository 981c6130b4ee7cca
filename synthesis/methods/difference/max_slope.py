"""The steepest slope through the null for a given sidelobe level."""

from typing import Literal

from synthesis import limits
from synthesis.methods.base.method import DesignLevel, Synthesis
from synthesis.methods.base.optimised_taper import held_in_product
from synthesis.methods.difference.shared_keys import DifferenceTaper, ramp
from synthesis.methods.max_directivity import MaxDirectivity
from synthesis.quantities import FloatArray
from synthesis.solvers.difference import nearest_difference
from synthesis.solvers.problem import Problem


class MaxSlope(DifferenceTaper):
    """The slope efficiency is the squared cosine of the angle between a taper and a ramp. So the
    best taper at a level is the one nearest to the ramp."""

    kind: Literal["max_slope"]
    title = "Steepest slope"
    optimises = sees_true_array = compared_at_first = True
    most_elements = limits.EFFICIENCY_ELEMENTS
    sll_db: DesignLevel

    def odd_currents(self, line: Problem) -> FloatArray:
        self.refuse_size(line.antenna)
        return nearest_difference(line, ramp(line.antenna, 0), 0, self.sll_db).real

    def sum_method(self) -> MaxDirectivity:
        return MaxDirectivity(kind="max_directivity", sll_db=self.sll_db)

    def synthesise(self, problem: Problem) -> Synthesis:
        antenna = problem.antenna
        steepest = ramp(antenna, self.axis_on(antenna))
        if antenna.array.ideal is antenna.array:
            return held_in_product(self, problem, DifferenceTaper.synthesise)
        self.refuse_size(antenna)
        return Synthesis(self.nearest_holding(problem, steepest, self.sll_db))
