"""Every offset from the beam that a scan range and band bring into view, as one visible region."""

from dataclasses import dataclass

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.arrays.elements import Element, Isotropic
from synthesis.arrays.identical import Identical
from synthesis.arrays.reuse import prepared
from synthesis.memo import cached_property
from synthesis.quantities import TAU, FloatArray
from synthesis.spec.operating_range import OperatingRange


def scan_envelope(antenna: Antenna, operating_range: OperatingRange) -> Antenna | None:
    """A broadside antenna on which a taper has a level only if it has it at every operating point.

    Its layout is larger by the farthest offset, and its element is the worst of the real one. That rests on
    steering only moving the array factor, so neither subarrays nor ports that differ have one.
    """
    if (
        (element := antenna.array.shared_element) is None
        or antenna.subarrays
        or not antenna.can_be_steered
    ):
        return None
    is_plain = element.is_flat and not operating_range.volume  # a box sees less than its cone does
    worst = element if is_plain else _Envelope(antenna, element, operating_range)
    return Antenna(
        Identical(antenna.layout.scaled(operating_range.reach(antenna)), worst), beam=antenna.beam
    )


@dataclass(frozen=True, eq=False)
class _Envelope(Element):
    """The most that the element raises each offset from the beam, against the beam itself."""

    antenna: Antenna
    element: Element
    operating_range: OperatingRange

    @cached_property
    def _beams(self) -> list[tuple[FloatArray, float, float]]:
        """Each operating point's target, frequency and element field in the beam, where it has any."""
        beams = []
        for point in self.operating_range.points(self.antenna):
            target, k = point.steered(self.antenna).target, point.frequency
            target = k * target if self.antenna.true_delay else target
            if (in_beam := float(self.element.field(target / k))) > 1e-3:
                beams.append((target, k, in_beam))
        return beams

    def _exact(self, uv: FloatArray) -> FloatArray:
        offsets = self.operating_range.reach(self.antenna) * (uv @ np.array([1, 1j])).ravel()
        worst = np.zeros(len(offsets))
        for target, k, in_beam in self._beams:
            direction = (offsets + complex(*target)) * (1 / k)
            radius = np.abs(direction)
            seen = np.flatnonzero(radius <= 1.05)
            direction = direction[seen] * (1 / np.maximum(radius[seen], 1))
            field = self.element.field(direction.view(float).reshape(-1, 2))
            worst[seen] = np.maximum(worst[seen], field / in_beam)
        return worst.reshape(uv.shape[:-1])

    @cached_property
    def _table(self) -> FloatArray:
        """The envelope against radius and heading. It is costly, so it is computed once."""
        antenna, rays = self.antenna, self.antenna.visible.headings(72)
        points = np.linspace(0, 1, 201)[:, None, None] * np.vstack([rays, rays[0]])
        key = (
            self.element,
            self.operating_range,
            antenna.theta_deg,
            antenna.phi_deg,
            antenna.true_delay,
            len(rays),
        )
        return prepared(key, points.size, lambda: self._exact(points))

    @cached_property
    def _squared_span(self) -> FloatArray:
        return (self.operating_range.reach(self.antenna) * self.antenna.layout.span) ** 2

    def coupling(self, dx: FloatArray, dy: FloatArray) -> FloatArray:
        """A scan envelope's directivity means nothing, so it is not worth a quadrature."""
        return Isotropic().coupling(dx, dy)

    def field(self, uv: FloatArray) -> FloatArray:
        from scipy.ndimage import map_coordinates

        points = uv.reshape(-1, 2)
        squares, (rows, columns) = points * points, self._table.shape
        radius = np.minimum(np.sqrt(squares[:, 0] + squares[:, 1]), 1) * (rows - 1)
        turns = np.arctan2(points[:, 1], points[:, 0]) * (1 / TAU)
        heading = (turns + (turns < 0)) * (columns - 1)
        worst = map_coordinates(self._table, np.array([radius, heading]), order=1, mode="nearest")
        # The envelope rises on every side of the beam, and would split its peak. So it fades in.
        fade = ((np.sqrt(squares @ self._squared_span) - 0.5) / 0.4).clip(0, 1)
        return (1 + (worst - 1) * fade).reshape(uv.shape[:-1])
