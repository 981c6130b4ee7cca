"""The directions at which the lowest level is constrained, and their exchange from round to round."""

from collections.abc import Iterable, Sequence

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.pattern import steered
from synthesis.analysis.regions import Bound, OutsideCone, Region, folded
from synthesis.analysis.visible.base import distinct
from synthesis.arrays.base import Symmetry
from synthesis.quantities import ComplexArray, FloatArray, IntArray, WeightArray
from synthesis.solvers.basis import magnitudes
from synthesis.solvers.symmetry import symmetric_basis

_SLACK = (0.85, 0.98)
_NEARLY_OVER = 0.85
"""A cut under the first share of the level is dropped, from early rounds to late ones. A peak over
the second is added, since it would be the next to rise."""

_FEWER_ELSEWHERE = 8
"""Another operating point starts with so many times fewer cuts, since the design's own pin the weights."""


class Cuts:
    """The constrained directions of every bound, as rows of real and imaginary parts."""

    def __init__(
        self, antenna: Antenna, group: list[Symmetry], bounds: list[Bound], last: WeightArray | None
    ) -> None:
        self.bounds, self.grew = bounds, True
        self._gains = {
            seen: _gain(seen, last) / _gain(antenna, last)
            for seen in {bound.region.antenna for bound in bounds}
            if seen.set_phase is not None
        }
        self.basis = symmetric_basis(antenna, group)
        self._bases = {bound.region: self.basis.on(bound.region.antenna) for bound in bounds}
        self._turns = np.unique([symmetry.turn for symmetry in group], axis=0)
        self.norms = np.sqrt(self.basis.counts)
        self.rows = self.basis.rows(antenna.target[None])[:0]
        self.fixed = np.empty(0, bool)
        self._points, self._owners = antenna.target[None][:0], np.empty(0, int)
        """Each cut's direction, and the index of its bound."""
        self.kept: IntArray = np.empty(0, int)
        """Which of the last round's cuts are still here. The new ones follow them."""
        # Enough first cuts to pin every unknown. A complex cut is a cone, and does more.
        most = 100 + (5 if self.basis.real else 2) * self.basis.size
        self._add(
            bound.region.samples(most // (_FEWER_ELSEWHERE if _is_elsewhere(bound) else 1))
            for bound in bounds
        )
        self._outline = len(self.rows)

    def target_row(self) -> FloatArray:
        return self.basis.on_target.real / (self.basis.antenna.response[1] * self.norms)

    def taper(self, unknowns: FloatArray) -> ComplexArray:
        return self.basis.taper(unknowns / self.norms)

    def unknowns(self, taper: ComplexArray) -> FloatArray:
        return self.basis.unknowns_of(taper) * self.norms

    @property
    def exchanged(self) -> list[FloatArray]:
        """For each bound, the directions that the rounds have added to its first samples, and kept."""
        points, owners = self._points[self._outline :], self._owners[self._outline :]
        return [points[owners == owner] for owner in range(len(self.bounds))]

    def seed(self, taper: ComplexArray, exchanged: Sequence[FloatArray]) -> None:
        """Constrain the peaks of a like problem's answer. On a surface it takes several directions to
        pin each lobe, so any that were ``exchanged`` for that answer are taken instead."""

        def peaks(owner: int, region: Region) -> FloatArray:
            if len(exchanged) == len(self.bounds) and isinstance(region, OutsideCone):
                return region.carried_over(exchanged[owner])
            points, power = region.tops(steered(region.antenna, taper), self._turns, 0.03)
            return points[np.argsort(-power)[: self._most_added]]

        self._add(peaks(owner, bound.region) for owner, bound in enumerate(self.bounds))

    @property
    def _most_added(self) -> int:
        return 100 + 2 * self.basis.size

    def _add(self, peaks: Iterable[FloatArray]) -> None:
        """Constrain some directions of each bound."""
        rows, fixed = [self.rows], [self.fixed]
        for owner, (bound, points) in enumerate(zip(self.bounds, peaks, strict=True)):
            basis, images = self._bases[bound.region], folded(points, self._turns)
            if not len(points := images[distinct(images, 20 * basis.antenna.layout.extent)]):
                continue
            reference = basis.antenna.response[1] * self._gains.get(basis.antenna, 1)
            rows.append(basis.rows(points) / (reference * bound.ratio * self.norms))
            fixed.append(np.full(len(points), bound.fixed))
            self._points = np.concatenate([self._points, points])
            self._owners = np.concatenate([self._owners, np.full(len(points), owner)])
        self.rows, self.fixed = np.concatenate(rows), np.concatenate(fixed)

    def exchange(
        self, taper: ComplexArray, unknowns: FloatArray, tolerance: float, keep_all: bool
    ) -> tuple[float, float]:
        """Drop slack cuts and add the new peaks. Returns the measured ``t``, and by what
        fraction the fixed bounds are exceeded."""
        fields = magnitudes(self.rows @ unknowns)
        held = fields[~self.fixed].max()
        slack = float(np.clip(1 - 30 * tolerance, *_SLACK))
        # The first samples stay. Without them, lobes would spring up wherever it is slack.
        keep = (
            self.fixed
            | (fields > slack * held)
            | (np.arange(len(fields)) < self._outline)
            | keep_all
        )
        self.kept, self.rows, self.fixed = np.flatnonzero(keep), self.rows[keep], self.fixed[keep]
        self._points, self._owners = self._points[keep], self._owners[keep]
        before, worst, peaks = len(self.rows), {False: 0.0, True: 0.0}, []
        for bound in self.bounds:
            pattern = steered(bound.region.antenna, taper)
            points, power = bound.region.tops(pattern, self._turns, tolerance)
            gain = self._gains.get(pattern.antenna)
            reference = (gain * pattern.antenna.response[1]) ** 2 if gain else pattern.on_target
            ratio = np.sqrt(power / reference) / bound.ratio
            worst[bound.fixed] = max(worst[bound.fixed], float(ratio.max(initial=0)))
            highest = np.argsort(-ratio)[: self._most_added]
            is_high = ratio[highest] > _NEARLY_OVER * (1 if bound.fixed else held)
            peaks.append(points[highest[is_high]])
        self._add(peaks)
        self.grew = len(self.rows) > before
        return worst[False], worst[True] - 1


def _is_elsewhere(bound: Bound) -> bool:
    """Whether it bounds the sidelobes at another operating point than the design's own."""
    return bound.region.antenna.set_phase is not None and not bound.fixed


def _gain(antenna: Antenna, taper: WeightArray | None) -> float:
    """The field that a taper puts on the antenna's target, in units of one port's."""
    weights = antenna.uniform if taper is None else taper * antenna.steering
    return abs(complex(weights @ antenna.response[0])) + 1e-30
