"""The taper that loses least in attenuators.

A. Alieldin and Y. Huang, "Aperture efficiency of non-uniform antenna arrays with controlled
sidelobe level", hold that equal sidelobes are best. But the aperture efficiency is the squared
mean of amplitudes that lie between 0 and 1, so the best is a linear program, and it does better.
"""

from typing import Literal

from synthesis import limits
from synthesis.methods.base.method import DesignLevel
from synthesis.methods.base.optimised_taper import OptimisedTaper
from synthesis.quantities import FloatArray, WeightArray
from synthesis.solvers.free_weights import best_free_weights
from synthesis.solvers.gain.program import Goal
from synthesis.solvers.objectives import MostEfficient
from synthesis.solvers.problem import Problem
from synthesis.solvers.symmetric_line import best_symmetric_taper


class MaxEfficiency(OptimisedTaper):
    kind: Literal["max_efficiency"]
    title = "Maximum efficiency"
    most_elements = limits.EFFICIENCY_ELEMENTS
    gain_goal = Goal.CHANNEL_POWER
    sll_db: DesignLevel

    def currents(self, line: Problem) -> FloatArray:
        self.refuse_size(line.antenna)
        return best_symmetric_taper(line, self.sll_db, MostEfficient)

    def free_weights(self, problem: Problem) -> WeightArray:
        return best_free_weights(problem, self.sll_db, MostEfficient, real=True)
