"""Each method as a plain function, checked by the same rules as a design file.

A taper is ``n`` real currents without the steering phase, the largest of magnitude 1.
"""

from synthesis import limits
from synthesis.design.schema import FORMAT, parse
from synthesis.methods.classical import normalised
from synthesis.progress import time_limit
from synthesis.quantities import FloatArray, Json


def _taper(n: int, method: Json, spacing: float = 0.5, theta_deg: float = 0.0) -> FloatArray:
    array = {"kind": "linear", "n": n, "spacing": spacing}
    steer = {"theta_deg": theta_deg}
    design = parse({"format": FORMAT, "array": array, "method": method, "steer": steer})
    with time_limit(limits.SOLVE_SECONDS):
        return normalised(design.method.synthesise(design.antenna()).taper.real)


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
