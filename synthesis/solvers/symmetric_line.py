"""What the optimisers of a line's symmetric taper share: the search, and the refusal."""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.dolph import dolph_extremes
from synthesis.analysis.grating import nearest_grating_lobe
from synthesis.arrays.directions import on_u_axis
from synthesis.errors import DesignError, SpacingError
from synthesis.progress import must_stop
from synthesis.quantities import TAU, FloatArray, field_ratio, normalised, round_down, round_up
from synthesis.solvers.basis import Basis, grouped, mirrored_pairs
from synthesis.solvers.linear_cuts import LinearCuts
from synthesis.solvers.objectives import Objective
from synthesis.solvers.problem import Problem
from synthesis.solvers.reachable import taper_at_level, with_sectors

_WELL_CONDITIONED = 1e3
"""Where no taper radiates so many times less than another of the same norm, none is superdirective."""


def line_spacing(antenna: Antenna) -> float:
    assert antenna.layout.lattice
    return antenna.layout.lattice.dx


def mirrored_basis(antenna: Antenna) -> Basis:
    """An amplitude for each pair of elements that mirror each other."""
    return grouped(antenna, mirrored_pairs(antenna.layout.sites))


def mirrored_taper(antenna: Antenna, x: FloatArray) -> FloatArray:
    return normalised(x[mirrored_pairs(antenna.layout.sites)])


def dolph_edge(n: int, sll_db: float) -> float:
    """Dolph's first sidelobe as an exchange radius: past any good main lobe, short of a lobe
    in phase with it."""
    psi = dolph_extremes(n, sll_db)
    return float(psi[min(1, len(psi) - 1)]) * math.sqrt(n**2 - 1) / TAU if n > 1 else 1.0


def dolph_seeds(antenna: Antenna, sll_db: float) -> FloatArray:
    """The visible directions of Dolph's sidelobes, on the side of the beam that has more."""
    target = antenna.target[0]
    offsets = dolph_extremes(len(antenna.layout), sll_db)[1:] / (TAU * line_spacing(antenna))
    u = target - math.copysign(1, target) * offsets
    return on_u_axis(u[np.abs(u) <= 1])


def best_symmetric_taper(
    problem: Problem, sll_db: float, *objectives: Callable[[Basis, float], Objective]
) -> FloatArray:
    """The symmetric taper that is best with no sidelobe over ``sll_db``, by the first of the
    ``objectives``. The others stand by for where the arithmetic may have defeated it."""
    antenna, basis = problem.sidelobes.antenna, mirrored_basis(problem.antenna)
    n = len(antenna.layout)
    if n == 1:
        return np.ones(1)
    even = antenna.array.is_array_factor and not antenna.theta_deg
    cuts = LinearCuts(basis, problem, turns=np.array([np.eye(2), -np.eye(2)]) if even else None)

    @cache
    def may_be_superdirective() -> bool:
        return bool(np.linalg.cond(basis.power_form) > _WELL_CONDITIONED)

    def attempt(level_db: float) -> FloatArray | None:
        edge, seeds = 0.999 * dolph_edge(n, level_db), dolph_seeds(antenna, level_db)
        widest = edge * (3 if problem.has_sectors else 2)
        for objective in objectives:
            found = cuts.search(objective(basis, field_ratio(level_db)), edge, widest, seeds)
            if found and (found.valid or must_stop()):
                return mirrored_taper(antenna, found.x)
            if objective is objectives[-1] or not may_be_superdirective():
                break
        return None

    wanted = -abs(sll_db)
    is_factor = antenna.array.is_array_factor and not problem.milder_spans_deg
    if is_factor and wanted < (limit := _grating_limit_db(problem)) - 1e-3:
        raise _out_of_reach(problem, wanted, limit)
    return taper_at_level(problem, attempt, wanted, partial(_out_of_reach, problem, wanted)).real


def _grating_limit_db(problem: Problem) -> float:
    """The lowest level that any taper holds once the grating lobe's flank is in view.

    The flank mirrors the main lobe's, and no main lobe falls faster than Dolph's.
    """
    reach = line_spacing(problem.antenna) * problem.farthest_offset
    if reach >= 1:
        return 0.0
    if reach <= 0.5:
        return -math.inf
    growth = (len(problem.antenna.layout) - 1) * math.acosh(-1 / math.cos(math.pi * reach))
    return -20 / math.log(10) * (growth + math.log((1 + math.exp(-2 * growth)) / 2))


def _out_of_reach(problem: Problem, wanted_db: float, limit_db: float) -> DesignError:
    spacing = (
        1 - dolph_extremes(len(problem.antenna.layout), wanted_db)[0] / TAU
    ) / problem.farthest_offset
    grating, cure = nearest_grating_lobe(problem.sidelobes.antenna), ""
    if spacing < line_spacing(problem.antenna):
        cure = f" A spacing of {round_down(spacing, 3):g} wavelengths or less reaches it."
    refusal = SpacingError if cure else DesignError
    if limit_db > -0.1:
        cause = (
            "a grating lobe is in view" if grating and grating.is_visible else "a lobe is too high"
        )
        return refusal(
            "method.sll_db", f"no taper reaches {wanted_db:g} dB, because {cause}.{cure}"
        )
    return refusal(
        "method.sll_db",
        f"no taper reaches {wanted_db:g} dB on this array{with_sectors(problem)}. "
        f"The lowest reachable level is {round_up(limit_db, 1):g} dB.{cure}",
    )
