"""The best real taper of an array that has failed elements, and so no symmetry to rely on."""

from collections.abc import Callable, Iterator

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.dolph import dolph_radius
from synthesis.analysis.grating import nearest_grating_lobe
from synthesis.errors import DesignError
from synthesis.progress import must_stop
from synthesis.quantities import FloatArray, field_ratio, normalised, round_up
from synthesis.solvers.basis import Basis, grouped
from synthesis.solvers.brief import Brief
from synthesis.solvers.exchange import Exchange
from synthesis.solvers.objectives import Objective
from synthesis.solvers.symmetric_line import lowest_reached

_WIDEST = 3.0
"""The main lobe may be this many times as wide as Dolph's."""


def best_taper_around_failures(
    brief: Brief, sll_db: float, *objectives: Callable[[Basis, float], Objective]
) -> FloatArray:
    """An amplitude for each live element, by the first of the ``objectives`` that holds the level."""
    antenna, seen = brief.antenna, brief.sidelobes.antenna
    if (count := len(antenna.layout)) > limits.AROUND_FAILURES_ELEMENTS:
        raise DesignError(
            "array.failed",
            f"this method designs around failures on up to {limits.AROUND_FAILURES_ELEMENTS} "
            f"elements, not {count}. A plain taper shows their damage at any size.",
        )
    # Real amplitudes make the array factor's size the same on both sides of the beam.
    even = not seen.theta_deg and seen.array.is_alike_under(-np.eye(2))
    turns = np.array([np.eye(2), -np.eye(2)]) if even else None
    seeds = seen.view.outline(1000)

    def attempt(level_db: float) -> FloatArray | None:
        for used, share in _parts(antenna):
            basis = grouped(used, np.arange(count))
            exchange = Exchange(basis, brief.sidelobes, turns=turns)
            edge, own = (0.5 + dolph_radius(level_db)) / share, seeds[exchange.own_side(seeds)]
            for objective in objectives:
                shaped = exchange.search(
                    objective(basis, field_ratio(level_db)), edge, _WIDEST * edge, own
                )
                if shaped and (shaped.valid or must_stop()):
                    return normalised(basis.taper(shaped.x).real)
        return None

    if (taper := attempt(sll_db)) is not None:
        return taper
    if (grating := nearest_grating_lobe(seen)) and grating.is_visible and seen.array.is_bare:
        advice = "A grating lobe is in view; use a smaller spacing."
    elif (lowest := lowest_reached(attempt, sll_db)) < 0:
        advice = f"The lowest that was found is {round_up(lowest, 1):g} dB."
    else:
        advice = "Restore some, or use more elements."
    raise DesignError(
        "method.sll_db",
        f"no taper was found for {sll_db:g} dB around the failed elements. {advice}",
    )


def _parts(antenna: Antenna) -> Iterator[tuple[Antenna, float]]:
    """The whole array, and then ever shorter parts of a line, each with its share of the length.

    A gap near the centre sets a floor under the sidelobes, which only one side by itself is free of.
    """
    yield antenna, 1.0
    if (place := antenna.layout.sequence) is None:
        return
    gaps, first, last = np.sort(place[~antenna.layout.live]), 0, len(place) - 1
    while len(inner := gaps[(gaps > first) & (gaps < last)]):
        gap = int(inner[np.abs(inner - (first + last) / 2).argmin()])
        first, last = (first, gap - 1) if gap - first >= last - gap else (gap + 1, last)
        off = ~antenna.layout.live | (place < first) | (place > last)
        if not off.all():
            yield (
                antenna.failing(tuple(np.flatnonzero(off).tolist())),
                (last - first + 1) / len(place),
            )
