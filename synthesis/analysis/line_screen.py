"""The screen for a line."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from synthesis.analysis.line_lobes import TOWARD_EDGE, on_u_axis
from synthesis.analysis.own_beam import ON_TARGET
from synthesis.analysis.peaks import parabola_tops
from synthesis.analysis.screens import MOST_WAVES, Screen, level_db
from synthesis.quantities import ComplexArray, FloatArray, IntArray, squared

_PER_LOBE = 10
"""Samples from which a parabola gives a sidelobe's height to 0.01 dB, or a narrow one's to 0.1 dB."""

_PER_BEAM = 25
"""Samples over a half-power width, from which a straight line gives it to a part in 2,000."""

_FFT_FROM = 96
"""Evenly spaced elements from which a transform beats a matrix product."""


class _Tops(NamedTuple):
    """The sampled maxima of every row, in order, and which is each row's main one."""

    row: IntArray
    column: IntArray
    place: FloatArray
    height: FloatArray
    main: IntArray


class LineScreen(Screen):
    metrics = ("sll_db", "hpbw_deg", "directivity_dbi", "taper_efficiency")

    @cached_property
    def _sees_all(self) -> bool:
        """Whether all of the view is sampled, and not just the beam."""
        return self.metric == "sll_db" or self.antenna.own_beam or self._beam_width > 0.5

    @cached_property
    def _beam_width(self) -> float:
        """About the half-power width in u: that of a Gaussian taper with the same spread."""
        shares = np.abs(self.taper) / np.abs(self.taper).sum()
        x = self.layout.positions[:, 0]
        return 0.265 / max(math.sqrt(shares @ (x - shares @ x) ** 2), 1e-3)

    @cached_property
    def _fft_size(self) -> int:
        from scipy.fft import next_fast_len

        lattice, count = self.layout.lattice, len(self.layout)
        suits = lattice and lattice.dx >= 0.05 and count >= _FFT_FROM and self._sees_all
        return next_fast_len(self._per_lobe * count) if suits else 0

    @property
    def _per_lobe(self) -> int:
        return self.fineness * (_PER_LOBE if self.metric == "sll_db" else _PER_BEAM)

    @cached_property
    def _u(self) -> FloatArray:
        """Even samples, and then ever closer ones toward each horizon."""
        if self._fft_size and self.layout.lattice:
            step = 1 / (self._fft_size * self.layout.lattice.dx)
        elif self._sees_all:
            step = 1 / (self._per_lobe * max(self.layout.extent, 8))
        else:
            step = self._beam_width / self._per_lobe
        last = math.ceil(1 / step - 0.5) - 1
        edge = 1 - (1 - last * step) * TOWARD_EDGE
        return np.concatenate([-edge[::-1], step * np.arange(-last, last + 1), edge])

    @cached_property
    def _element_power(self) -> FloatArray:
        if self.metric == "directivity_dbi" and not self.element.peaks_on_cut:
            return np.interp(self._u, *self.element.crest[:2]).astype(np.float32)
        return (self.element.field(on_u_axis(self._u)) ** 2).astype(np.float32)

    @cached_property
    def _all_waves(self) -> ComplexArray:
        u = self._u
        if self._fft_size:
            u = np.concatenate([u[: len(TOWARD_EDGE)], u[-len(TOWARD_EDGE) :]])
        return self._waves(np.outer(self.layout.positions[:, 0], u))

    @property
    def usable(self) -> bool:
        fits = self._fft_size or len(self.layout) * len(self._u) <= MOST_WAVES
        return super().usable and bool(fits or not self._needs_pattern)

    @property
    def _needs_pattern(self) -> bool:
        return self.metric != "taper_efficiency" or self.antenna.own_beam

    @property
    def samples(self) -> int:
        if not self._needs_pattern:
            return len(self.layout)
        return len(self._u) if self._sees_all else 3 * self._per_lobe

    @property
    def products(self) -> int:
        return _FFT_FROM // 2 if self._fft_size or not self._needs_pattern else len(self.layout)

    def _estimate(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        if not self._needs_pattern:
            return self._inefficiency_db(weights, targets)
        beams = targets[:, 0] / self.frequency
        window = self._window(beams)
        u, power = self._u[window], self._factor_power(weights, window)
        if self.antenna.own_beam:
            beams = _own_beams(u, power, beams)
        if self.metric == "taper_efficiency":
            found = on_u_axis(beams * self.frequency)
            centre = targets / self.frequency
            aimed = self._gain(weights, centre) >= ON_TARGET * self._gain(weights, on_u_axis(beams))
            return self._inefficiency_db(weights, np.where(aimed[:, None], targets, found))
        if not self.element.is_flat:
            power *= self._element_power[window]
        tops = _tops(u, power, beams)
        peak, in_beam = tops.height[tops.main], tops.main
        starts = tops.row.searchsorted(np.arange(len(power)))
        if self.antenna.own_beam:
            for _ in range(2):  # a higher ripple raises the half-power level
                before, after = _half_power_columns(power, tops.column[tops.main], peak)
                ripple = (tops.column > before[tops.row]) & (tops.column < after[tops.row])
                peak = np.maximum(peak, np.maximum.reduceat(tops.height * ripple, starts))
            in_beam = np.union1d(tops.main, np.flatnonzero(ripple))
        if self.metric == "hpbw_deg":
            return self._widths_deg(u, power, tops.column[tops.main], peak)
        if self.metric == "directivity_dbi":
            return self._indirectness_db(weights, peak)
        tops.height[in_beam] = 0
        return level_db(np.maximum.reduceat(tops.height, starts), peak)

    def _window(self, beams: FloatArray) -> slice:
        if self._sees_all:
            return slice(None)
        low, high = (
            np.clip([beams.min(), beams.max()], -1, 1) + np.array([-1, 1]) * self._beam_width
        )
        return slice(self._u.searchsorted(low), self._u.searchsorted(high) + 1)

    def _factor_power(self, weights: ComplexArray, window: slice) -> FloatArray:
        if not self._fft_size:
            return squared(weights @ self._all_waves[:, window])
        from scipy.fft import ifft

        in_order = weights[:, self.layout.sites.argsort()]
        period = squared(ifft(in_order, self._fft_size, norm="forward"))
        last = len(self._u) // 2 - len(TOWARD_EDGE)
        before, after = np.hsplit(squared(weights @ self._all_waves), 2)
        return np.hstack([before, period.take(np.arange(-last, last + 1), 1, mode="wrap"), after])

    def _widths_deg(
        self, u: FloatArray, power: FloatArray, top: IntArray, peak: FloatArray
    ) -> FloatArray:
        rows, edges, found = np.arange(len(power)), [], []
        for outer, inward in zip(_half_power_columns(power, top, peak), (1, -1), strict=True):
            found.append((outer >= 0) & (outer < len(u)))
            outer = outer.clip(0, len(u) - 1)
            inner = (outer + inward).clip(0, len(u) - 1)
            under, over = power[rows, outer], power[rows, inner]
            share = found[-1] * (peak / 2 - under) / np.maximum(over - under, 1e-30)
            edges.append(np.degrees(np.arcsin(u[outer] + share.clip(0, 1) * (u[inner] - u[outer]))))
        # A beam that is still over half power on the horizon goes on behind, in its mirror image.
        mirrored = self.element.radiates_behind & ~(found[0] & found[1])
        return (edges[1] - edges[0]) * (1 + mirrored)


def _tops(u: FloatArray, power: FloatArray, beams: FloatArray) -> _Tops:
    """The main top is the one that lies uphill from the row's beam."""
    count, size = power.shape
    rising = np.ones((count, size + 1), bool)
    np.greater(power[:, 1:], power[:, :-1], out=rising[:, 1:-1])
    rising[:, -1] = False
    flat = np.flatnonzero(rising[:, :-1] > rising[:, 1:])
    row, column = np.divmod(flat, size)
    around = (column + np.array([[-1], [0], [1]])).clip(0, size - 1)
    # A lobe's field is much nearer to a parabola than its power is.
    place, field = parabola_tops(u[around], np.sqrt(power.ravel()[flat - column + around]))
    height = field**2
    rows, here = np.arange(count), u.searchsorted(beams).clip(1, size - 1)
    return _Tops(
        row, column, place, height, flat.searchsorted(rows * size + here) - ~rising[rows, here]
    )


def _own_beams(u: FloatArray, factor: FloatArray, steered: FloatArray) -> FloatArray:
    """The u of each row's highest lobe, and among equal ones the nearest to its steering."""
    tops = _tops(u, factor, steered)
    starts = tops.row.searchsorted(np.arange(len(factor)))
    high = tops.height >= 0.995 * np.maximum.reduceat(tops.height, starts)[tops.row]
    away = np.where(high, np.abs(tops.place - steered[tops.row]), np.inf)
    return tops.place[np.lexsort((away, tops.row))[starts]]


def _half_power_columns(
    power: FloatArray, top: IntArray, peak: FloatArray
) -> tuple[IntArray, IntArray]:
    """The nearest sample under half the peak on each side; one past the end where there is none."""
    size = power.shape[1]
    under, left = power < (peak / 2).astype(power.dtype)[:, None], np.arange(size) < top[:, None]
    before, after = (under & left)[:, ::-1], under & ~left
    return (
        np.where(before.any(axis=1), size - 1 - before.argmax(axis=1), -1),
        np.where(after.any(axis=1), after.argmax(axis=1), size),
    )
