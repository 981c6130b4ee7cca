"""The fast path of maximum directivity: an evenly spaced line of elements with a flat pattern.

It is the sidelobe exchange with all that this case does not need taken out. The pattern is real
and even about the beam, so one FFT shows every lobe, and Dolph's sidelobes are so near the final
ones that a few rounds settle it. Anything unusual is left to the general exchange. The
``races`` benchmark shows what it saves, which is its only reason to exist.
"""

import math

import numpy as np

from synthesis.analysis.dolph import dolph_extremes
from synthesis.arrays.factor import phasor_steps
from synthesis.arrays.layout import centred_indices
from synthesis.progress import checkpoint
from synthesis.quantities import TAU, FloatArray, field_ratio
from synthesis.solvers.linear_cuts import NEARLY_OVER, TOLERANCE
from synthesis.solvers.objectives import projected, whitening

_MOST_ROUNDS = 8

_FEWEST = 8
"""With fewer elements, Dolph's sidelobes are no guide to the final ones."""

_SUPERDIRECTIVE_UNDER = 0.9 * np.pi
"""A view that ends before this ψ leaves room for superdirective lobes. One past 2π holds a grating lobe."""

_SAMPLES_PER_LOBE = 16
"""At -30 dB and over. Under that the first sidelobes narrow, and the samples grow with the level."""

_PRODUCTS_FROM = 100
"""With fewer elements, the cosines cost less than setting up their products."""


def directive_line(
    n: int, spacing: float, sine: float, reach: float, sll_db: float
) -> FloatArray | None:
    """The most directive taper when steered to ``sine``, or None if this path cannot vouch for it.

    The level holds for offsets from the beam of up to ``reach`` in u.
    """
    horizon = TAU * spacing * reach
    is_usual = n >= _FEWEST and _SUPERDIRECTIVE_UNDER < horizon < TAU
    if not is_usual:
        return None
    offsets = centred_indices(n)[n // 2 :]
    counts = np.where(offsets > 0, 2.0, 1.0)
    whiten = _whitening(offsets, counts, spacing, sine)
    beam, paired, level = whiten @ counts, whiten * counts, field_ratio(sll_db)

    def field_rows(psi: FloatArray) -> FloatArray:
        """For one of each pair of elements."""
        if n < _PRODUCTS_FROM:
            return np.cos(psi[:, None] * offsets)
        return phasor_steps(psi * (offsets[0] / TAU), psi / TAU, len(offsets)).real.T

    psi = dolph_extremes(n, sll_db)[1:]
    psi = psi[psi <= horizon]
    signs = 1.0 - 2 * (np.arange(1, len(psi) + 1) % 2)
    cuts = field_rows(psi) * signs[:, None]
    size = 1 << math.ceil(math.log2(_SAMPLES_PER_LOBE * max(abs(sll_db) / 30, 1) * n))
    for _ in range(_MOST_ROUNDS):
        checkpoint("Shaping the sidelobes")
        if (y := projected(beam, paired @ (cuts - level).T)) is None:
            return None
        x = y @ whiten
        taper = np.concatenate([x[::-1], x[n % 2 :]])
        peaks = _sidelobes(np.abs(np.fft.rfft(taper, size)), horizon, level)
        rows = field_rows(peaks)
        field = rows @ (x * counts)
        if np.abs(field).max() <= level * (1 + TOLERANCE):
            # A cut from above was fair only if it lay past the first sidelobe, off the main lobe.
            fair = field[0] < 0 and (psi[signs > 0] > peaks[0]).all()
            return taper / np.abs(taper).max() if fair else None
        near = np.abs(field) > NEARLY_OVER * level
        psi, signs = peaks[near], np.sign(field[near])
        cuts = rows[near] * signs[:, None]
    return None


def _whitening(offsets: FloatArray, counts: FloatArray, spacing: float, sine: float) -> FloatArray:
    if spacing == 0.5:
        return np.diag(counts**-0.5)  # at a half wave the elements' powers simply add
    lags = spacing * np.arange(2 * len(offsets) + 1)
    coupling = np.sinc(2 * lags) * np.cos(TAU * sine * lags)
    same, opposite = (np.abs(offsets[:, None] + sign * offsets).astype(int) for sign in (-1, 1))
    return whitening((coupling[same] + coupling[opposite]) * (counts[:, None] * counts / 2), counts)


def _sidelobes(magnitude: FloatArray, horizon: float, level: float) -> FloatArray:
    """The ψ of the first sidelobe and of each in view that is near the level, from samples of 0 to π,
    and then of the view's far end.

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
