"""The pattern within a sector of the cut, such as a wide null or a step of a mask."""

import math
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.peaks import maxima
from synthesis.quantities import FloatArray, power_db


class Sector(NamedTuple):
    """Signed angles on the cut, held at or under a level against the steering direction."""

    from_deg: float
    to_deg: float
    level_db: float

    def lobe_count(self, antenna: Antenna) -> float:
        return math.radians(self.to_deg - self.from_deg) * antenna.layout.extent

    def samples(self, antenna: Antenna) -> FloatArray:
        """Directions that outline the sector, three to a lobe."""
        count = 1 if self.from_deg == self.to_deg else 3 + int(3 * self.lobe_count(antenna))
        return antenna.on_cut(np.radians(np.linspace(self.from_deg, self.to_deg, count)))


def sector_tops(pattern: Pattern, sector: Sector) -> tuple[FloatArray, FloatArray]:
    """Directions and powers of the local maxima in a sector, its two ends included."""
    count = 65 + int(32 * sector.lobe_count(pattern.antenna))
    start, stop = math.radians(sector.from_deg), math.radians(sector.to_deg)
    theta, power = maxima(pattern.on_cut, start, stop, count)
    return pattern.antenna.on_cut(theta), power


def sector_level_db(pattern: Pattern, sector: Sector) -> float:
    """The highest level in a sector, against the response in the steering direction."""
    on_target = max(float(pattern.power(pattern.antenna.target)), 1e-300)
    return power_db(float(sector_tops(pattern, sector)[1].max()) / on_target)
