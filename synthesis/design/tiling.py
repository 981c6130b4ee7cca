"""A design's antenna with its tiles laid."""

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.design.dominoes import domino_channels
from synthesis.design.schema import Design
from synthesis.design.through_feed import element_taper
from synthesis.errors import DesignError
from synthesis.methods.base.method import Method
from synthesis.methods.difference.bayliss import FITTED_DB, Bayliss
from synthesis.methods.difference.shared_keys import DifferenceTaper
from synthesis.methods.taylor import Taylor

_STAND_IN_DB = -25.0


def with_tiles_laid(design: Design, antenna: Antenna) -> Antenna:
    """The antenna as it is, unless the design asks for a search."""
    if not (keys := design.subarrays) or not keys.tiles:
        return antenna
    if design.method.is_given:
        raise DesignError(
            "subarrays.tiles",
            "own weights are given for each channel, so they need a size or a list of channels.",
        )
    if not antenna.can_be_steered:
        raise DesignError(
            "subarrays.tiles",
            "are laid for a beam that is steered. Give a size or a list of channels.",
        )
    has_rows = antenna.layout.grid and antenna.layout.grid.ny > 1
    taper = element_taper(_laid_for(design), antenna).taper if has_rows else np.ones(1)
    network = keys.network(np.zeros(1, int))
    channels = domino_channels(antenna, taper, network, design.operating_range, keys.seed or 0)
    return antenna.fed_through(keys.network(channels))


def _laid_for(design: Design) -> Method:
    """An optimiser's amplitudes depend on the tiling, so a closed form of its level stands in for it."""
    method, level_db = design.method, design.asked_level_db or _STAND_IN_DB
    if not method.sees_true_array:
        return method
    if isinstance(method, DifferenceTaper):
        return Bayliss(
            kind="bayliss", sll_db=float(np.clip(level_db, *FITTED_DB)), axis=method.axis
        )
    return Taylor(kind="taylor", sll_db=level_db)
