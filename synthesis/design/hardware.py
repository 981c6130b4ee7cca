"""The ``hardware`` section: the steps that the weights must lie on, and the random errors."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.tolerance import Errors
from synthesis.design.fields import Fraction, Section, Seed, count, number
from synthesis.design.methods.base import Synthesis
from synthesis.methods.rounding import Steps
from synthesis.methods.step_search import Aims, optimised_weights
from synthesis.quantities import ComplexArray


class Hardware(Section):
    attenuator_step_db: Annotated[float, number(0.01, 20, " dB")] | None = None
    attenuator_range_db: Annotated[float, number(0, 120, " dB")] | None = None
    phase_bits: Annotated[int, count(1, 16)] | None = None
    rounding: Literal["optimised", "nearest"] = "optimised"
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

    def settings(
        self, synthesis: Synthesis, antenna: Antenna, wide: Antenna | None, aims: Aims
    ) -> Callable[[Antenna], ComplexArray]:
        """The weights that the hardware sets, for any steering of the antenna.

        The attenuators keep one setting. Over a scan range it is searched on the ``wide`` antenna,
        and the phases are rounded afresh at each angle.
        """
        steps, ideal = self.steps, synthesis.weights(antenna)
        chosen = steps.nearest(ideal)
        taper = Pattern(wide, synthesis.weights(wide)) if wide and not aims.nulls else None
        # Where scanning itself spoils the level, no setting mends that, and trying ruins the taper.
        if (
            taper
            and highest_lobes(taper).level_db > highest_lobes(Pattern(antenna, ideal)).level_db + 6
        ):
            taper = None
        if self.rounding == "optimised" and taper:
            amplitudes = np.abs(
                optimised_weights(taper, steps._replace(phase_bits=None), aims, None)
            )
            chosen = amplitudes * np.sign(chosen)
        elif self.rounding == "optimised":
            groups = synthesis.clusters if synthesis.phase_at_clusters else np.arange(len(ideal))
            chosen = optimised_weights(Pattern(antenna, ideal), steps, aims, groups)

        def weights_for(steered: Antenna) -> ComplexArray:
            if (steered.target == antenna.target).all():
                return chosen
            return np.abs(chosen) * np.exp(
                1j * steps.nearest_phase(np.angle(synthesis.weights(steered)))
            )

        return weights_for
