"""The ``hardware`` section: the steps that the weights must lie on, and the random errors."""

from typing import Annotated, Literal

from synthesis.hardware.random_errors import Errors
from synthesis.hardware.steps import Steps
from synthesis.keys.section import Section
from synthesis.keys.values import Fraction, Seed, count, number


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
