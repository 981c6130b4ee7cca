"""An array before it has weights: its layout, its element and where it points."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from synthesis.elements import Element, Isotropic
from synthesis.geometry import Layout
from synthesis.quantities import TAU, ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Antenna:
    """Identical elements on a layout, steered to ``theta_deg`` in the plane ``phi_deg``.

    An antenna that stands for a whole scan range and band names the real one in ``serves``.
    With ``own_beam``, the weights point where they will, and their beam may have ripple.
    """

    layout: Layout
    element: Element = field(default_factory=Isotropic)
    theta_deg: float = 0.0
    phi_deg: float = 0.0
    serves: "Antenna | None" = None
    own_beam: bool = False

    @property
    def real(self) -> "Antenna":
        return self.serves or self

    @cached_property
    def cut_axis(self) -> FloatArray:
        """The unit vector in u-v along which the cut runs."""
        phi = math.radians(self.phi_deg)
        return np.array([math.cos(phi), math.sin(phi)])

    @cached_property
    def target(self) -> FloatArray:
        """The steering direction as ``(u, v)``."""
        return math.sin(math.radians(self.theta_deg)) * self.cut_axis

    @cached_property
    def steering_phase(self) -> FloatArray:
        """The phase at each element, in radians, that points the beam at the target."""
        return -TAU * (self.layout.positions @ self.target)

    @cached_property
    def steering(self) -> ComplexArray:
        return np.exp(1j * self.steering_phase)

    def on_cut(self, theta: FloatArray) -> FloatArray:
        """The ``(u, v)`` of signed angles on the cut, in radians."""
        return np.sin(theta)[..., None] * self.cut_axis

    def angles_deg(self, uv: FloatArray) -> tuple[float, float]:
        """θ and φ of a direction, with θ signed on the cut wherever the direction lies on it."""
        along = float(uv @ self.cut_axis)
        if abs(uv[0] * self.cut_axis[1] - uv[1] * self.cut_axis[0]) < 1e-6:
            return math.degrees(math.asin(max(-1, min(1, along)))), self.phi_deg
        theta = math.asin(min(1, math.hypot(*uv)))
        return math.degrees(theta), math.degrees(math.atan2(uv[1], uv[0])) % 360

    def sphere_angles_deg(self, direction: FloatArray) -> tuple[float, float]:
        """The same for a unit vector, which may point behind."""
        theta, phi = self.angles_deg(direction[:2])
        return (math.copysign(180, theta) - theta if direction[2] < -1e-9 else theta), phi

    def direction_text(self, uv: FloatArray) -> str:
        theta, phi = self.angles_deg(uv)
        return f"θ = {round(theta, 1) + 0.0:.1f}°" + (
            "" if self.layout.is_line else f", φ = {phi:.1f}°"
        )
