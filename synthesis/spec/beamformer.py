"""The weights that a taper gets for any steering, behind ideal or stepped phase shifters."""

from dataclasses import dataclass

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.memo import cached_property
from synthesis.quantities import TAU, ComplexArray, FloatArray, IntArray, WeightArray

_PAST_HALF = 0.5 + 1e-4
"""In steps: far enough past a change of setting to survive the rounding of the angle."""


def phase_codes(phase: FloatArray, bits: int) -> IntArray:
    """The nearest step of each phase in radians. Ties all go up, so that a ramp stays a ramp."""
    return np.floor(np.round(phase * (2**bits / TAU), 9) + 0.5).astype(np.int64)


@dataclass(frozen=True, eq=False)
class Beamformer:
    """Each element's channel is steered for its phase centre: its own position, or its subarray's centre.

    Within a subarray, an element has a phase shifter for its ``shifter_offsets``, or else a
    ``fixed_phase``. A channel adds ``error_phase`` to whatever it is set to, and its setting allows for
    that. ``tuned`` is one target for which the weights were chosen one by one, and those weights.
    """

    taper: WeightArray
    phase_centres: FloatArray
    phase_bits: int | None = None
    tuned: tuple[FloatArray, ComplexArray] | None = None
    shifter_offsets: FloatArray | None = None
    fixed_phase: FloatArray | None = None
    error_phase: FloatArray | None = None

    @classmethod
    def of(cls, antenna: Antenna, taper: WeightArray) -> "Beamformer":
        """A taper behind the antenna's feed network, with ideal phase shifters."""
        centres, subarrays = antenna.phase_centres, antenna.subarrays
        if not subarrays:
            return cls(taper, centres)
        if subarrays.has_element_shifters:
            return cls(taper, centres, shifter_offsets=antenna.layout.positions - centres)
        fixed = antenna.steering_phase - antenna.channel_phase
        return cls(taper, centres, fixed_phase=fixed if np.abs(fixed).max() > 1e-12 else None)

    @property
    def has_fixed_phases(self) -> bool:
        """Whether some phase stays as it is when the steering is mirrored."""
        return self.fixed_phase is not None or self.error_phase is not None

    def weights(self, targets: FloatArray) -> ComplexArray:
        """The weights for each point along the last axis of ``targets``."""
        weights = self.channel_weights(targets)
        if self.shifter_offsets is not None:
            weights *= self.element_phasors(targets)
        if self.fixed_phase is not None:
            weights *= np.exp(1j * self.fixed_phase)
        return weights

    def channel_weights(self, targets: FloatArray) -> ComplexArray:
        """For each element, what its channel puts out."""
        steering = -TAU * (targets @ self.phase_centres.T)
        if self.phase_bits is None:
            weights = self.taper * np.exp(1j * steering)
        else:
            weights = np.abs(self.taper) * self._on_steps(self._own_phase, steering)
            if self.error_phase is not None:
                weights *= np.exp(1j * self.error_phase)
        if self.tuned:
            weights[(targets == self.tuned[0]).all(axis=-1)] = self.tuned[1]
        return np.asarray(weights)

    def element_phasors(self, targets: FloatArray) -> ComplexArray:
        """The settings of the elements' own phase shifters."""
        assert self.shifter_offsets is not None
        steering = -TAU * (targets @ self.shifter_offsets.T)
        return np.exp(1j * steering) if self.phase_bits is None else self._on_steps(0.0, steering)

    @cached_property
    def _own_phase(self) -> FloatArray:
        """What each channel is set to at broadside."""
        return np.angle(self.taper) - (0.0 if self.error_phase is None else self.error_phase)

    def _on_steps(self, own: FloatArray | float, steering: FloatArray) -> ComplexArray:
        # At an angle that puts many shifters between two steps, they all stay as they were just
        # short of it. That angle then has no setting of its own, which a sweep could miss.
        bits = self.phase_bits or 0
        short = np.sign(steering) * (1e-7 * TAU / 2**bits)
        return self._phasors[phase_codes(own + steering - short, bits) & (2**bits - 1)]

    @cached_property
    def _phasors(self) -> ComplexArray:
        count = 2 ** (self.phase_bits or 0)
        return np.exp(1j * TAU * np.fft.fftfreq(count))

    def steerings_to_next_settings(self, targets: FloatArray, count: int) -> FloatArray:
        """For each target in u-v, the ``count`` nearest steerings at which a channel's phase shifter has
        just changed its step. They reach a neighbouring setting however few steerings give it."""
        steps = 2 ** (self.phase_bits or 0)
        slopes = -steps * self.phase_centres
        rates = np.hypot(*slopes.T)
        moves = (rates > 1e-9) & (self.taper != 0)
        slopes, rates = slopes[moves], rates[moves]
        phases = self._own_phase[moves] * (steps / TAU) + targets @ slopes.T
        turns = np.hstack([np.rint(phases) + side - phases for side in (_PAST_HALF, -_PAST_HALF)])
        shifts = turns[..., None] * np.tile(slopes / rates[:, None] ** 2, (2, 1))
        distances = np.abs(turns) / np.tile(rates, 2)
        nearest = distances.argsort(axis=1, kind="stable")[:, :count, None]
        return (targets[:, None] + np.take_along_axis(shifts, nearest, axis=1)).reshape(-1, 2)

    def count_changes(self, low: float, high: float) -> int:
        """How often a phase shifter changes its step while u runs from ``low`` to ``high``."""
        return int(self._crossings(low, high)[1].sum())

    def changes(self, low: float, high: float) -> FloatArray:
        """Every u in a range at which phase shifters change their step."""
        starts, swings, leads = self._sinusoids
        first, counts = self._crossings(low, high)
        run = np.repeat(np.arange(len(counts)), counts)
        step = first[run] + np.arange(counts.sum()) - (counts.cumsum() - counts)[run]
        branch, shifter = np.divmod(run, max(len(starts), 1))
        angle = np.arcsin(((step + 0.5 - starts[shifter]) / swings[shifter]).clip(-1, 1))
        angle = np.where(branch == 1, angle, np.pi * (branch - 1) - angle)
        u = np.sort(np.sin(angle - leads[shifter])).clip(low, high)
        return np.asarray(u[np.diff(u, prepend=-2) > 1e-12])

    @cached_property
    def _sinusoids(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Steered to θ in the plane xz, a shifter's phase in steps is
        ``start + swing * sin(θ + lead)``. A line's leads are all 0."""
        places, own, is_on = self.phase_centres, self._own_phase, self.taper != 0
        if self.shifter_offsets is not None:
            places = np.vstack([places, self.shifter_offsets])
            own, is_on = np.append(own, 0 * own), np.tile(is_on, 2)
        steps, x, z = 2 ** (self.phase_bits or 0), places[:, 0], places[:, 2:].sum(axis=1)
        moves = (np.hypot(x, z) > 1e-9) & is_on
        sign = np.where(x < 0, -1, 1)
        starts, swings = own * steps / TAU, -steps * sign * np.hypot(x, z)
        return starts[moves], swings[moves], np.arctan2(sign * z, np.abs(x))[moves]

    def _crossings(self, low: float, high: float) -> tuple[FloatArray, IntArray]:
        """The first half step that each shifter crosses, and how many it does, on each of the three
        branches on which its sine only rises or only falls."""
        starts, swings, leads = self._sinusoids
        turns = np.pi * np.array([-1.5, -0.5, 0.5, 1.5])[:, None]
        angles = np.clip(turns, np.arcsin(low) + leads, np.arcsin(high) + leads)
        ends = starts + swings * np.sin(np.array([angles[:-1], angles[1:]]))
        first, last = np.ceil(ends.min(axis=0) - 0.5), np.floor(ends.max(axis=0) - 0.5)
        counts = np.where(angles[1:] > angles[:-1], np.maximum(last - first + 1, 0), 0)
        return first.ravel(), counts.astype(int).ravel()
