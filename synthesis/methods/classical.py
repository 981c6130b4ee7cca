"""Tapers with a closed form. Each returns ``n`` real currents, the largest of magnitude 1."""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebval

from synthesis.errors import DesignError
from synthesis.geometry import centred_indices
from synthesis.quantities import TAU, FloatArray, field_ratio

WINDOW_PARAMETERS: dict[str, str | None] = {
    **dict.fromkeys(("hann", "hamming", "blackman", "blackmanharris", "nuttall", "flattop")),
    **dict.fromkeys(("bartlett", "triang", "barthann", "bohman", "parzen", "cosine", "lanczos")),
    "boxcar": None,
    "kaiser": "beta",
    "gaussian": "std",
    "tukey": "alpha",
    "general_hamming": "alpha",
    "exponential": "tau",
}
"""SciPy's symmetric windows, each with the name of its parameter."""


def normalised(currents: FloatArray) -> FloatArray:
    """Currents scaled so that the largest has magnitude 1 and their sum is not negative."""
    largest = float(np.abs(currents).max())
    return currents / math.copysign(largest, currents.sum()) if largest else currents


def uniform_taper(n: int) -> FloatArray:
    """Equal currents."""
    return np.ones(n)


def binomial_taper(n: int) -> FloatArray:
    """Binomial coefficients, which leave no sidelobe at spacings up to a half wave.

    >>> binomial_taper(5) * 6
    array([1., 4., 6., 4., 1.])
    """
    k = np.arange((n - 1) // 2, 0, -1)
    inner_to_edge = np.cumprod(np.concatenate([[1.0], k / (n - k)]))
    return np.concatenate([inner_to_edge[::-1], inner_to_edge[n % 2 :]])


def dolph_scale(n: int, sll_db: float) -> float:
    """The ``x0`` of Dolph's pattern ``T(x0 cos(ψ/2))``, for a polynomial of degree ``n - 1``."""
    return math.cosh(math.acosh(1 / field_ratio(sll_db)) / max(n - 1, 1))


def dolph_extremes(n: int, sll_db: float) -> FloatArray:
    """The ψ at which Dolph's main lobe falls to the level, then that of each sidelobe up to π."""
    turns = np.cos(np.pi * np.arange((n + 1) // 2) / max(n - 1, 1))
    return 2 * np.arccos(turns / dolph_scale(n, sll_db))


def chebyshev_taper(n: int, *, sll_db: float) -> FloatArray:
    """Dolph's taper: equal sidelobes, and the narrowest beam at spacings of a half wave or more.

    The pattern is ``T(x0 cos(ψ/2))`` (Dolph, "A current distribution for broadside arrays which
    optimizes the relationship between beam width and side-lobe level").

    >>> chebyshev_taper(10, sll_db=-26)[:5].round(3)
    array([0.361, 0.489, 0.711, 0.895, 1.   ])
    """
    x = dolph_scale(n, sll_db) * np.cos(_sample_angles(n) / 2)
    return _currents(np.cos((n - 1) * np.arccos(x.astype(complex))).real)


def riblet_taper(n: int, *, sll_db: float, spacing: float) -> FloatArray:
    """Riblet's taper, which fits all of the polynomial's ripple into the visible region.

    Under a half wave the pattern is ``T(a cos ψ + b)``, which needs an odd count. From a half
    wave up it is Dolph's taper (Riblet's discussion of Dolph's paper).
    """
    if spacing >= 0.5 or n < 3:
        return chebyshev_taper(n, sll_db=sll_db)
    if n % 2 == 0:
        raise DesignError(
            "array.n",
            f"Riblet's taper needs an odd count under a half-wave spacing. Use {n - 1} or {n + 1}.",
        )
    if _riblet_growth(n, sll_db, spacing) > _RIBLET_GROWTH:
        wider = next(
            d for d in np.arange(1, 501) / 1000 if _riblet_growth(n, sll_db, d) <= _RIBLET_GROWTH
        )
        raise DesignError(
            "array.spacing",
            f"Riblet's currents for {n} elements this close cancel beyond what can be computed, "
            f"let alone built. Use a spacing of {wider:g} or more, or fewer elements.",
        )
    x = _riblet_argument(n, sll_db, spacing, _sample_angles(n))
    return _currents(np.asarray(chebval(x, np.eye(1, n // 2 + 1, n // 2)[0])))


_RIBLET_GROWTH = math.log(1e8)


def _riblet_argument(n: int, sll_db: float, spacing: float, psi: FloatArray) -> FloatArray:
    top, horizon = dolph_scale(n // 2 + 1, sll_db), math.cos(TAU * spacing)
    return (top + 1) * (np.cos(psi) - horizon) / (1 - horizon) - 1


def _riblet_growth(n: int, sll_db: float, spacing: float) -> float:
    """The logarithm of how far the invisible lobe at ψ = π stands over the sidelobes."""
    x = _riblet_argument(n, sll_db, spacing, np.array([np.pi]))[0]
    return n // 2 * math.acosh(max(-x, 1))


def taylor_nbar(n: int, sll_db: float) -> int:
    """The smallest n̄ that lets Taylor's line source hold the level: ``2A² + 1/2``."""
    a = math.acosh(1 / field_ratio(sll_db)) / math.pi
    return max(2, min(math.ceil(2 * a**2 + 0.5), (n + 1) // 2))


def taylor_taper(n: int, *, sll_db: float, nbar: int | None = None) -> FloatArray:
    """Taylor's line source, sampled at the elements: ``nbar - 1`` level sidelobes, then a fall."""
    from scipy.signal import windows

    nbar = nbar or taylor_nbar(n, sll_db)
    return normalised(np.asarray(windows.taylor(n, nbar, abs(sll_db), norm=False)))  # type: ignore[call-overload]


def window_taper(n: int, *, name: str, parameter: float | None = None) -> FloatArray:
    """One of SciPy's symmetric windows, with its parameter if it has one."""
    from scipy.signal import windows

    key = WINDOW_PARAMETERS[name]
    currents = getattr(windows, name)(
        n, **({key: parameter} if key and parameter is not None else {})
    )
    if not np.abs(currents).max() > 1e-12:
        raise DesignError(
            "method.name", f"this {name} window is zero at all {n} elements. Use more."
        )
    return normalised(currents)


def _sample_angles(n: int) -> FloatArray:
    return TAU * np.arange(n) / n


def _currents(samples: FloatArray) -> FloatArray:
    """The symmetric currents whose real pattern has these values at the sample angles."""
    n = len(samples)
    currents = np.fft.fft(samples * np.exp(-1j * centred_indices(n)[0] * _sample_angles(n))).real
    return normalised(currents + currents[::-1])
