"""The ``hardware`` section: the steps that the weights must lie on, and the random errors."""

from typing import Annotated, Literal

import numpy as np

from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.hardware.discrete_search import optimised_weights
from synthesis.hardware.quantisation_goals import Constraints
from synthesis.hardware.random_errors import Errors
from synthesis.hardware.steps import Steps
from synthesis.keys.section import Section
from synthesis.keys.values import Fraction, Seed, count, number
from synthesis.methods.base.method import Synthesis
from synthesis.solvers.problem import Problem
from synthesis.spec.beamformer import Beamformer

_SPOILED_DB = 6.0
"""Where the brief's regions alone raise the level by this much, as a grating lobe does, no setting
mends that, and trying ruins the taper."""


class Hardware(Section):
    attenuator_step_db: Annotated[float, number(0.01, 20, " dB")] | None = None
    attenuator_range_db: Annotated[float, number(0, 120, " dB")] | None = None
    phase_bits: Annotated[int, count(1, 16)] | None = None
    rounding: Literal["optimised", "nearest"] = "optimised"
    steering: Literal["phase", "delay"] | None = None
    amplitude_error_db: Annotated[float, number(0, 10, " dB")] = 0.0
    phase_error_deg: Annotated[float, number(0, 90, "°")] = 0.0
    failure_rate: Annotated[float, number(0, 0.9)] = 0.0
    trials: Annotated[int, count(10, 10_000)] = 1000
    seed: Seed = 0
    wanted_yield: Fraction = 0.9

    @property
    def steps(self) -> Steps:
        return Steps(self.attenuator_step_db, self.attenuator_range_db, self.phase_bits)

    @property
    def errors(self) -> Errors:
        return Errors(self.amplitude_error_db, self.phase_error_deg, self.failure_rate)

    def without_errors(self) -> "Hardware":
        """With the keys of the yield at their defaults."""
        steps = {"attenuator_step_db", "attenuator_range_db", "phase_bits", "rounding", "steering"}
        return Hardware(**self.model_dump(include=steps))

    def beamformer(
        self, synthesis: Synthesis, problem: Problem, constraints: Constraints
    ) -> Beamformer:
        """The weights that the hardware sets, for any steering of the antenna.

        The attenuators keep one setting, and the phases are rounded afresh at each angle. Weights
        for one steering alone have their phases searched too.
        """
        steps, antenna, tuned = self.steps, problem.antenna, None
        own = Pattern(antenna, synthesis.weights(antenna))
        if self.rounding == "nearest":
            amplitudes = np.abs(steps.nearest(own.weights + 0j))
        elif shared := _shared_pattern(synthesis, problem, own, constraints):
            amplitudes = np.abs(
                optimised_weights(shared, steps._replace(phase_bits=None), constraints, None)
            )
        else:
            if not (problem.has_one_steering or constraints.nulls):
                # A wider beam would bring more of the grating lobe's flank into view.
                constraints = constraints._replace(broadening=1.0)
            groups = (
                synthesis.clusters if synthesis.phase_at_clusters else np.arange(len(own.weights))
            )
            tuned = (antenna.target, optimised_weights(own, steps, constraints, groups))
            amplitudes = np.abs(tuned[1])
        smooth = synthesis.beamformer(antenna)
        return Beamformer(
            amplitudes * np.sign(smooth.taper), smooth.phase_centres, self.phase_bits, tuned
        )


def _shared_pattern(
    synthesis: Synthesis, problem: Problem, own: Pattern, constraints: Constraints
) -> Pattern | None:
    """The pattern on which to search attenuators that serve many steerings, if that can help."""
    if problem.has_one_steering or constraints.nulls:
        return None
    shared = Pattern(problem.sidelobes.antenna, synthesis.weights(problem.sidelobes.antenna))
    spoiled = highest_lobes(shared).level_db > highest_lobes(own).level_db + _SPOILED_DB
    return None if spoiled else shared
