"""The optional sections of a design: steering, the element and the requirement."""

from typing import Annotated, Literal

from synthesis import elements
from synthesis.design.checks import REQUIRABLE
from synthesis.design.fields import Angle, Fraction, Level, Section, number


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
    axis: Literal["x", "y"] = "y"

    def build(self) -> elements.Element:
        return elements.Dipole(self.axis)


AnyElement = FlatElement | CosineElement | DipoleElement


class Require(Section):
    sll_db: Level | None = None
    hpbw_deg: Annotated[float, number(1e-3, 360, "°")] | None = None
    directivity_dbi: Annotated[float, number(-10, 100, " dBi")] | None = None
    taper_efficiency: Fraction | None = None

    def limits(self) -> dict[str, float]:
        """The limits that are set, by the name of their metric."""
        return {key: value for key in REQUIRABLE if (value := getattr(self, key)) is not None}
