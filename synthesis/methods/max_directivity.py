"""The highest directivity, for a given sidelobe level or for none.

M. Khalaj-Amirhosseini, "Synthesis of antenna arrays of maximum directivity for a specified
sidelobe level".
"""

from functools import partial

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.line_lobes import on_u_axis
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.pattern import steered
from synthesis.analysis.peaks import maxima
from synthesis.analysis.power import coupling_matrix
from synthesis.errors import DesignError
from synthesis.methods.directive_line import directive_line
from synthesis.methods.line_optimum import (
    best_symmetric_taper,
    line_spacing,
    symmetric_basis,
    symmetric_taper,
)
from synthesis.progress import checkpoint
from synthesis.quantities import (
    SLACK_DB,
    ComplexArray,
    FloatArray,
    field_ratio,
    round_down,
    squared,
)
from synthesis.solvers.objectives import RIDGE, MostDirective


def superdirective_currents(antenna: Antenna) -> ComplexArray:
    """The currents, before steering, that are most directive toward the target, on any layout."""
    coupling = coupling_matrix(antenna)
    ridged = coupling.conj() + RIDGE * coupling[0, 0].real * np.eye(len(coupling))
    currents = np.linalg.solve(ridged, antenna.steering) * antenna.steering.conj()
    return np.asarray(currents / np.abs(currents).max())


def max_directivity_currents(antenna: Antenna, sll_db: float, *, exact: bool = False) -> FloatArray:
    """The real symmetric taper of highest directivity with no sidelobe over ``sll_db``.

    With ``exact``, a level above the best taper's own sidelobes is reached too, as in the paper.
    """
    taper, real = None, antenna.real
    if antenna.element.is_flat:
        spacing = line_spacing(real)
        reach = (1 + abs(antenna.target[0])) * line_spacing(antenna) / spacing
        taper = directive_line(len(real.layout), spacing, real.target[0], reach, sll_db)
    if taper is None:
        # Very close elements can defeat the arithmetic. A firmer ridge then gives a milder optimum.
        ridges = (partial(MostDirective, ridge=ridge) for ridge in (RIDGE, 1e-7, 1e-3))
        taper = best_symmetric_taper(antenna, sll_db, *ridges)
    if exact and highest_lobes(steered(antenna, taper)).level_db < -abs(sll_db) - SLACK_DB / 2:
        return _with_raised_sidelobe(antenna, taper, -abs(sll_db))
    return taper


def _with_raised_sidelobe(antenna: Antenna, free: FloatArray, sll_db: float) -> FloatArray:
    """Raise the one sidelobe that costs the least directivity.

    Pinning the field in one direction has a closed-form cost. The cheapest direction is a peak of
    the new pattern, and no other lobe passes the level first, or that one would be cheaper.
    """
    from scipy.optimize import brentq

    basis = symmetric_basis(antenna)
    whiten = MostDirective(basis, 1.0).whiten
    lobes = highest_lobes(steered(antenna, free))
    beam = whiten @ basis.rows(lobes.peak[None])[0].real
    best = beam / (beam @ beam)

    def pull(u: FloatArray, level: float) -> FloatArray:
        """The least change, in whitened unknowns, that sets the field at ``u`` to ``level``."""
        rows = basis.rows(on_u_axis(u.ravel())).real @ whiten.T
        across = rows - np.outer(rows @ best, beam)
        size = squared(across).sum(axis=1) + 1e-12 * (beam @ beam)
        return np.asarray(across * ((level - rows @ best) / size)[:, None])

    def taper_for(change: FloatArray) -> FloatArray:
        return symmetric_taper(antenna, (best + change) @ whiten)

    def excess(share: float, change: FloatArray) -> float:
        return highest_lobes(steered(antenna, taper_for(share * change))).level_db - sll_db

    changes: list[FloatArray] = []
    for level in (-field_ratio(sll_db), field_ratio(sll_db)):
        checkpoint("Raising a sidelobe")

        def saving(u: FloatArray, level: float = level) -> FloatArray:
            return -squared(pull(u, level)).sum(axis=1).reshape(u.shape)

        count = min(int(12 * antenna.layout.extent), 8000) + 200
        changes += list(pull(maxima(saving, -1, 1, count)[0], level))
    for change in sorted(changes, key=lambda change: float(change @ change))[:12]:
        # Measuring sorts out the cheap points that lie on the main lobe's flank.
        if excess(0.9, change) < 0 < excess(1.1, change):
            share = brentq(excess, 0.9, 1.1, args=(change,), xtol=1e-6)
            if abs(excess(share, change)) < SLACK_DB / 2:
                return taper_for(share * change)
    own = "none" if lobes.sll_db is None else f"theirs at {round_down(lobes.sll_db, 1):g} dB"
    raise DesignError(
        "method.exact",
        f"no sidelobe of this array can be raised to {sll_db:g} dB; the most directive currents "
        f"have {own}. Switch it off, or use more elements.",
    )
