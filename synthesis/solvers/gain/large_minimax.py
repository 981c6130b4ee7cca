"""The lowest level over regions of directions, for more unknowns than a cone program can take."""

import math

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.regions import Bound
from synthesis.quantities import field_db
from synthesis.solvers.exchange import exchange
from synthesis.solvers.gain.ceilings import Ceiling, RegionCeiling
from synthesis.solvers.gain.program import Goal
from synthesis.solvers.gain.search import Round, Search
from synthesis.solvers.minimax import Minimax, Start
from synthesis.solvers.symmetry import no_symmetry

_DECIDED = 0.25
"""With the measured level this much nearer to that on the cuts than to a threshold, the side is clear."""


def lowest_level_of_many(
    antenna: Antenna,
    bounds: list[Bound],
    *,
    efficiency: float,
    enough: float,
    decide: float | None = None,
    near: Start | None = None,
) -> Minimax:
    """As :func:`minimax.lowest_level`, to about 0.2 dB. A little weight on the norm keeps it efficient."""
    ceilings: list[Ceiling] = [RegionCeiling(bound) for bound in bounds]
    start = near.taper if near else None
    search = _Deciding(
        antenna, no_symmetry(antenna), ceilings, Goal.LEVEL, efficiency, enough=enough, start=start
    )
    search.threshold = decide
    if (found := exchange(search)) is None:  # the fixed bounds cannot be held
        return Minimax(search.taper, 1 / enough, 0.0)
    return Minimax(found.taper, found.level, min(found.lower_bound, found.level))


class _Deciding(Search):
    threshold: float | None = None
    _last = 1.0

    def is_settled(self, found: Round) -> bool:
        apart_db = abs(field_db(found.level / self.threshold)) if self.threshold else 0
        doubt_db, self._last = abs(field_db(found.level / self._last)), found.level
        doubt_db = max(doubt_db, found.gap_db) if self.turn > 1 else math.inf
        is_decided = found.excess_db <= 0 and doubt_db < _DECIDED * apart_db
        return is_decided or super().is_settled(found)
