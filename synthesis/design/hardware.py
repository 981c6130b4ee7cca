"""The ``hardware`` section: the steps that the weights must lie on, and the random errors."""

from typing import Annotated, Literal

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beamformer import Beamformer
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.tolerance import Errors
from synthesis.design.fields import Fraction, Section, Seed, count, number
from synthesis.design.methods.base import Synthesis
from synthesis.methods.rounding import Steps
from synthesis.methods.step_search import Aims, optimised_weights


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

    def beamformer(
        self, synthesis: Synthesis, antenna: Antenna, wide: Antenna | None, aims: Aims
    ) -> Beamformer:
        """The weights that the hardware sets, for any steering of the antenna.

        The attenuators keep one setting. Over a scan range it is searched on the ``wide`` antenna,
        and the phases are rounded afresh at each angle.
        """
        steps, ideal, tuned = self.steps, synthesis.weights(antenna), None
        amplitudes = np.abs(steps.nearest(ideal))
        if self.rounding == "optimised":
            taper = Pattern(wide, synthesis.weights(wide)) if wide and not aims.nulls else None
            own = Pattern(antenna, ideal)
            # Where scanning itself spoils the level, no setting mends that, and trying ruins the taper.
            if taper and highest_lobes(taper).level_db <= highest_lobes(own).level_db + 6:
                attenuators = steps._replace(phase_bits=None)
                amplitudes = np.abs(optimised_weights(taper, attenuators, aims, None))
            else:
                groups = (
                    synthesis.clusters if synthesis.phase_at_clusters else np.arange(len(ideal))
                )
                tuned = (antenna.target, optimised_weights(own, steps, aims, groups))
                amplitudes = np.abs(tuned[1])
        smooth = synthesis.beamformer(antenna)
        return Beamformer(amplitudes * np.sign(smooth.taper), smooth.places, self.phase_bits, tuned)
