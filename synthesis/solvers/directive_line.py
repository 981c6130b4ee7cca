"""The fast path of maximum directivity: an evenly spaced line of elements with a flat pattern.

It is the back end of linear cuts with all that this case does not need taken out. The pattern is real
and even about the beam, so one FFT shows every lobe, and Villeneuve's sidelobes are so near the
final ones that two rounds mostly settle it. Anything unusual is left to the general one. The
``races`` benchmark shows what it saves, which is its only reason to exist.
"""

import math
from typing import NamedTuple

import numpy as np

from synthesis.analysis.dolph import dolph_extremes
from synthesis.arrays.factor import phasor_steps
from synthesis.arrays.layout import centred_indices
from synthesis.quantities import TAU, FloatArray, field_ratio
from synthesis.solvers.exchange import BackEnd, exchange
from synthesis.solvers.linear_cuts import NEARLY_OVER, TOLERANCE
from synthesis.solvers.objectives import projected, whitening

_FEWEST = 8
"""With fewer elements, no closed form is a guide to the final sidelobes."""

_SUPERDIRECTIVE_UNDER = 0.9 * np.pi
"""A visible region that ends before this ψ leaves room for superdirective lobes.
One that passes 2π holds a grating lobe."""

_SAMPLES_PER_LOBE = 16
"""At -30 dB and over. Under that the first sidelobes narrow, and the samples grow with the level."""

_PRODUCTS_FROM = 100
"""With fewer elements, the cosines cost less than setting up their products."""


def directive_line(
    n: int, spacing: float, sine: float, farthest: float, sll_db: float
) -> FloatArray | None:
    """The most directive taper when steered to ``sine``, or None if this path cannot vouch for it.

    The level holds for offsets from the beam of up to ``farthest`` in u.
    """
    horizon = TAU * spacing * farthest
    is_usual = n >= _FEWEST and _SUPERDIRECTIVE_UNDER < horizon < TAU
    if not is_usual:
        return None
    back_end = _EvenLine(n, spacing, sine, horizon, sll_db)
    found = exchange(back_end)
    if not (found and back_end.is_settled(found) and back_end.cuts_were_fair(found)):
        return None
    return found.taper / np.abs(found.taper).max()


class _Round(NamedTuple):
    """A taper, the ψ of its highest sidelobes, and their rows and signed fields."""

    taper: FloatArray
    peaks: FloatArray
    rows: FloatArray
    field: FloatArray


class _EvenLine(BackEnd[_Round]):
    activity, most_rounds = "Shaping the sidelobes", 8

    def __init__(self, n: int, spacing: float, sine: float, horizon: float, sll_db: float) -> None:
        self.n, self.horizon, self.level = n, horizon, field_ratio(sll_db)
        self.offsets = centred_indices(n)[n // 2 :]
        self.counts = np.where(self.offsets > 0, 2.0, 1.0)
        self.whiten = _whitening(self.offsets, self.counts, spacing, sine)
        self.beam, self.paired = self.whiten @ self.counts, self.whiten * self.counts
        psi = _likely_sidelobes(n, sll_db)
        self.psi = psi[psi <= horizon]
        self.signs = 1.0 - 2 * (np.arange(1, len(self.psi) + 1) % 2)
        self.cuts = self._field_rows(self.psi) * self.signs[:, None]
        self.size = 1 << math.ceil(math.log2(_SAMPLES_PER_LOBE * max(abs(sll_db) / 30, 1) * n))

    def _field_rows(self, psi: FloatArray) -> FloatArray:
        """For one of each pair of elements."""
        if self.n < _PRODUCTS_FROM:
            return np.cos(psi[:, None] * self.offsets)
        return phasor_steps(psi * (self.offsets[0] / TAU), psi / TAU, len(self.offsets)).real.T

    def solve(self) -> _Round | None:
        if (y := projected(self.beam, self.paired @ (self.cuts - self.level).T)) is None:
            return None
        x = y @ self.whiten
        taper = np.concatenate([x[::-1], x[self.n % 2 :]])
        peaks = _sidelobes(np.abs(np.fft.rfft(taper, self.size)), self.horizon, self.level)
        rows = self._field_rows(peaks)
        return _Round(taper, peaks, rows, rows @ (x * self.counts))

    def is_settled(self, found: _Round) -> bool:
        return bool(np.abs(found.field).max() <= self.level * (1 + TOLERANCE))

    def constrain(self, found: _Round) -> bool:
        near = np.abs(found.field) > NEARLY_OVER * self.level
        self.psi, self.signs = found.peaks[near], np.sign(found.field[near])
        self.cuts = found.rows[near] * self.signs[:, None]
        return True

    def cuts_were_fair(self, found: _Round) -> bool:
        """A cut from above was fair only if it lay past the first sidelobe, off the main lobe."""
        return bool(found.field[0] < 0 and (self.psi[self.signs > 0] > found.peaks[0]).all())


def _likely_sidelobes(n: int, sll_db: float) -> FloatArray:
    """The ψ of the sidelobes of Villeneuve's most efficient taper: Dolph's, stretched to meet a uniform
    line's at the n̄-th null. That n̄ is about 0.83 R - 2.7, where R is the level's voltage ratio."""
    psi, nbar = dolph_extremes(n, sll_db)[1:], int(0.83 / field_ratio(sll_db) - 2.7)
    if 2 <= nbar < len(psi):
        psi[: nbar - 1] *= 2 * TAU * nbar / n / (psi[nbar - 2] + psi[nbar - 1])
        psi[nbar - 1 :] = np.arange(nbar + 0.5, len(psi) + 1) * (TAU / n)
    return psi


def _whitening(offsets: FloatArray, counts: FloatArray, spacing: float, sine: float) -> FloatArray:
    if spacing == 0.5:
        return np.diag(counts**-0.5)  # at a half wave the elements' powers simply add
    lags = spacing * np.arange(2 * len(offsets) + 1)
    coupling = np.sinc(2 * lags) * np.cos(TAU * sine * lags)
    same, opposite = (np.abs(offsets[:, None] + sign * offsets).astype(int) for sign in (-1, 1))
    return whitening((coupling[same] + coupling[opposite]) * (counts[:, None] * counts / 2), counts)


def _sidelobes(magnitude: FloatArray, horizon: float, level: float) -> FloatArray:
    """The ψ of the first sidelobe and of each in view that is near the level, from samples of 0 to π,
    and then of the horizon.

    The pattern mirrors about π, so a horizon beyond that shows the main lobe's own flank.
    """
    rise = magnitude[1:] - magnitude[:-1]
    index = ((rise[:-1] > 0) & (rise[1:] <= 0)).nonzero()[0]
    is_kept = magnitude[index + 1] > NEARLY_OVER * level * magnitude[0]
    is_kept[:1] = True
    index = index[is_kept]
    before = rise[index]
    psi = (index + 0.5 + before / (before - rise[index + 1])) * (np.pi / len(rise))
    ends = [horizon] if horizon <= np.pi else [np.pi, horizon]
    return np.concatenate([psi[: psi.searchsorted(horizon)], ends])
