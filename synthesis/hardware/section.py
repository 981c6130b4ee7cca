"""The ``hardware`` section: the steps that the weights must lie on, and the random errors."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.errors import DesignError
from synthesis.hardware.random_errors import Errors
from synthesis.hardware.steps import Steps
from synthesis.keys.section import Section
from synthesis.keys.values import Fraction, Notes, Seed, count, entries, number
from synthesis.quantities import ComplexArray

Measured = Annotated[list[Annotated[float, number(-360, 360)]], entries(1, limits.LATTICE_ELEMENTS)]


class Calibration(Section):
    """Each channel's measured error. A channel radiates its setting times that."""

    gain_db: (
        Annotated[
            list[Annotated[float, number(-40, 40, " dB")]], entries(1, limits.LATTICE_ELEMENTS)
        ]
        | None
    ) = None
    phase_deg: Measured | None = None
    notes: Notes = None

    @model_validator(mode="after")
    def _has_errors(self) -> Self:
        if self.gain_db is None and self.phase_deg is None:
            raise ValueError("needs gain_db, phase_deg or both.")
        return self

    def refuse_count(self, channels: int) -> None:
        for key, values in (("gain_db", self.gain_db), ("phase_deg", self.phase_deg)):
            if values is not None and len(values) != channels:
                raise DesignError(
                    f"hardware.calibration.{key}",
                    f"needs one entry a channel: {channels}, not {len(values)}.",
                )

    def errors_at_elements(self, antenna: Antenna) -> ComplexArray:
        """For each element, its channel's error as a complex factor."""
        errors = 10 ** (np.array(self.gain_db or 0.0) / 20) * np.exp(
            1j * np.radians(self.phase_deg or 0.0)
        )
        return np.asarray(errors[antenna.subarrays.channels] if antenna.subarrays else errors)


class Hardware(Section):
    attenuator_step_db: Annotated[float, number(0.01, 20, " dB")] | None = None
    attenuator_range_db: Annotated[float, number(0, 120, " dB")] | None = None
    phase_bits: Annotated[int, count(1, 16)] | None = None
    rounding: Literal["optimised", "nearest"] = "optimised"
    steering: Literal["phase", "delay"] | None = None
    calibration: Calibration | None = None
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
        return Hardware(**self.model_dump(include=steps), calibration=self.calibration)
