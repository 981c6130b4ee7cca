"""Each method as a plain function, checked by the same rules as a design file.

A taper is ``n`` real currents without the steering phase, the largest of magnitude 1.
"""

from collections.abc import Sequence

from numpy.typing import ArrayLike

from synthesis import limits
from synthesis.design.schema import FORMAT, parse
from synthesis.design.solve import solve
from synthesis.progress import budget
from synthesis.quantities import ComplexArray, FloatArray, Json, normalised
from synthesis.solvers.brief import Brief


def _taper(n: int, method: Json, spacing: float = 0.5, theta_deg: float = 0.0) -> FloatArray:
    array = {"kind": "linear", "n": n, "spacing": spacing}
    steer = {"theta_deg": theta_deg}
    design = parse({"format": FORMAT, "array": array, "method": method, "steer": steer})
    with budget(limits.SOLVE_WORK):
        return normalised(design.method.synthesise(Brief.of(design.antenna())).taper.real)


def uniform_taper(n: int) -> FloatArray:
    """Equal currents."""
    return _taper(n, {"kind": "uniform"})


def binomial_taper(n: int) -> FloatArray:
    """Binomial coefficients, which leave no sidelobe at spacings up to a half wave."""
    return _taper(n, {"kind": "binomial"})


def chebyshev_taper(n: int, *, sll_db: float) -> FloatArray:
    """Dolph's taper: equal sidelobes, and the narrowest beam from a half-wave spacing up."""
    return _taper(n, {"kind": "chebyshev", "sll_db": sll_db})


def riblet_taper(n: int, *, sll_db: float, spacing: float) -> FloatArray:
    """Riblet's taper: the narrowest beam under a half-wave spacing, for an odd ``n``."""
    return _taper(n, {"kind": "riblet", "sll_db": sll_db}, spacing)


def taylor_taper(n: int, *, sll_db: float, nbar: int | None = None) -> FloatArray:
    """Taylor's sampled line source. Without ``nbar``, one is chosen for the level."""
    return _taper(n, {"kind": "taylor", "sll_db": sll_db, "nbar": nbar})


def window_taper(n: int, *, name: str, **parameter: float) -> FloatArray:
    """One of SciPy's symmetric windows, such as ``window_taper(16, name="kaiser", beta=4)``."""
    return _taper(n, {"kind": "window", "name": name, **parameter})


def omla_taper(n: int, *, alpha: float | None = None, sll_db: float | None = None) -> FloatArray:
    """The OMLA taper for an expansion factor, or for a level at half-wave spacing."""
    return _taper(n, {"kind": "omla", "alpha": alpha, "sll_db": sll_db})


def superdirective_taper(n: int, *, spacing: float) -> FloatArray:
    """The most directive taper at broadside, with no other constraint."""
    return _taper(n, {"kind": "superdirective"}, spacing)


def max_directivity_taper(
    n: int, *, sll_db: float, spacing: float = 0.5, theta_deg: float = 0.0, exact: bool = False
) -> FloatArray:
    """The most directive symmetric taper with no sidelobe over ``sll_db``.

    >>> max_directivity_taper(21, sll_db=-10).round(6).min()  # uniform already holds this level
    np.float64(1.0)
    """
    method = {"kind": "max_directivity", "sll_db": sll_db, "exact": exact}
    return _taper(n, method, spacing, theta_deg)


def max_efficiency_taper(
    n: int, *, sll_db: float, spacing: float = 0.5, theta_deg: float = 0.0
) -> FloatArray:
    """The amplitudes from 0 to 1 that lose least in attenuators, with no sidelobe over ``sll_db``."""
    return _taper(n, {"kind": "max_efficiency", "sll_db": sll_db}, spacing, theta_deg)


def clustered_taper(
    sizes: Sequence[int], *, sll_db: float = -30.0, spacing: float = 0.5, theta_deg: float = 0.0
) -> FloatArray:
    """One amplitude a cluster: the most directive at the level, or else the lowest sidelobes."""
    method = {"kind": "clustered", "sizes": list(sizes), "sll_db": sll_db}
    return _taper(sum(sizes), method, spacing, theta_deg)


def min_sidelobe_weights(
    positions: ArrayLike,
    *,
    half_width_deg: float,
    theta_deg: float = 0.0,
    phi_deg: float = 0.0,
    min_efficiency: float = 0.1,
) -> ComplexArray:
    """Complex weights, steering included, with the lowest level outside a half-width.

    ``positions`` holds ``(x, y)`` in wavelengths. For nulls, masks and regions, use ``solve``.
    """
    method = {
        "kind": "min_sidelobe",
        "half_width_deg": half_width_deg,
        "min_efficiency": min_efficiency,
    }
    return _weights({"kind": "custom", "positions": positions}, method, theta_deg, phi_deg)


def min_beamwidth_weights(
    positions: ArrayLike,
    *,
    sll_db: float,
    theta_deg: float = 0.0,
    phi_deg: float = 0.0,
    min_efficiency: float = 0.1,
) -> ComplexArray:
    """Complex weights, steering included, with the narrowest beam for a level."""
    method = {"kind": "min_beamwidth", "sll_db": sll_db, "min_efficiency": min_efficiency}
    return _weights({"kind": "custom", "positions": positions}, method, theta_deg, phi_deg)


def _weights(array: Json, method: Json, theta_deg: float, phi_deg: float) -> ComplexArray:
    steer = {"theta_deg": theta_deg, "phi_deg": phi_deg}
    return solve({"format": FORMAT, "array": array, "method": method, "steer": steer}).weights
