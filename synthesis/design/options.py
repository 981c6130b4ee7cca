"""The optional sections of a design: steering, the element and the requirement."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import PlainValidator, model_validator

from synthesis import elements, limits
from synthesis.analysis.coverage import Coverage
from synthesis.design.checks import REQUIRABLE
from synthesis.design.fields import Angle, Fraction, Level, Notes, Section, number
from synthesis.errors import DesignError
from synthesis.tabulated import Tabulated


class Steer(Section):
    theta_deg: Angle = 0.0
    phi_deg: Annotated[float, number(-360, 360, "°")] = 0.0


class FlatElement(Section):
    kind: Literal["isotropic", "hemisphere"]

    def build(self) -> elements.Element:
        return elements.Isotropic() if self.kind == "isotropic" else elements.Hemisphere()


class CosineElement(Section):
    kind: Literal["cosine"]
    exponent: Annotated[float, number(0, 20)] = 1.0

    def build(self) -> elements.Element:
        return elements.Cosine(self.exponent) if self.exponent else elements.Hemisphere()


class DipoleElement(Section):
    kind: Literal["dipole"]
    axis: Literal["x", "y", "z"] = "y"

    def build(self) -> elements.Element:
        return elements.Dipole(tuple(float(self.axis == name) for name in "xyz"))


def _numbers(dimensions: int) -> PlainValidator:
    """A large list of numbers, or of such lists, checked as one array."""

    def check(value: object) -> object:
        try:
            array = np.array(value)
        except ValueError:
            array = np.array(None)
        if (
            array.ndim != dimensions
            or array.dtype.kind not in "fiu"
            or not np.isfinite(array).all()
        ):
            raise ValueError(
                f"must be a list of {'equal lists of ' * (dimensions - 1)}finite numbers."
            )
        if not 0 < array.size <= limits.PATTERN_SAMPLES:
            raise ValueError(
                f"must hold from 1 to {limits.PATTERN_SAMPLES} numbers, not {array.size}."
            )
        return array.astype(float).tolist()

    return PlainValidator(check)


class FileElement(Section):
    """An imported pattern: relative power, with a row for each θ and a column for each φ.

    ``frequency_hz`` is the one at which the pattern was taken, if its file said.
    """

    kind: Literal["file"]
    theta_deg: Annotated[list[float], _numbers(1)]
    phi_deg: Annotated[list[float], _numbers(1)]
    power: Annotated[list[list[float]], _numbers(2)]
    frequency_hz: Annotated[float, number(*limits.FREQUENCY_HZ, " Hz")] | None = None
    notes: Notes = None

    @model_validator(mode="after")
    def _a_grid(self) -> Self:
        theta, phi, power = np.array(self.theta_deg), np.array(self.phi_deg), np.array(self.power)
        if len(theta) < 2 or (np.diff(theta) < 1e-6).any() or theta[0] < 0 or theta[-1] > 180:
            raise DesignError("theta_deg", "must be two or more rising angles from 0 to 180.")
        if (np.diff(phi) < 1e-6).any() or phi[-1] - phi[0] > 360 - 1e-6 or abs(phi[0]) > 360:
            raise DesignError("phi_deg", "must be rising angles that span less than 360.")
        if power.shape != (len(theta), len(phi)):
            raise DesignError(
                "power", f"needs {len(theta)} rows of {len(phi)}, one for each angle."
            )
        if power.min() < 0 or not power[theta < 90].max(initial=0) > 1e-12 * power.max():
            raise DesignError(
                "power", "must be linear ratios, not dB, and not zero all over the front."
            )
        return self

    def build(self) -> Tabulated:
        power = np.array(self.power)
        return Tabulated(
            np.array(self.theta_deg), np.array(self.phi_deg), power / power.max()
        ).smoothed()


AnyElement = FlatElement | CosineElement | DipoleElement | FileElement


class Require(Section):
    sll_db: Level | None = None
    hpbw_deg: Annotated[float, number(1e-3, 360, "°")] | None = None
    hpbw_cross_deg: Annotated[float, number(1e-3, 360, "°")] | None = None
    directivity_dbi: Annotated[float, number(-10, 100, " dBi")] | None = None
    taper_efficiency: Fraction | None = None
    scan_deg: Annotated[float, number(0, 90, "°")] | None = None
    bandwidth: Fraction | None = None

    @property
    def coverage(self) -> Coverage:
        return Coverage(self.scan_deg or 0.0, self.bandwidth or 0.0)

    def limits(self) -> dict[str, float]:
        """The limits that are set, by the name of their metric."""
        return {key: value for key in REQUIRABLE if (value := getattr(self, key)) is not None}
