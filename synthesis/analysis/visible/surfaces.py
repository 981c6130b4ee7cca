"""Views that are a surface: what they share, and the front of a plane."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from synthesis.analysis.visible.base import NOISE, WAYPOINTS, Lobes, VisibleRegion, distinct
from synthesis.analysis.visible.peak_refinement import (
    BEST_SAMPLE,
    STENCIL,
    Tolerance,
    newton_step,
    refine_peaks,
    ridge_tops,
    shoulder_starts,
)
from synthesis.arrays.directions import direction_of, on_the_way, sunflower, unit_circle, uv_grid
from synthesis.arrays.radiation import Radiation
from synthesis.arrays.reuse import prepared
from synthesis.quantities import TAU, BoolArray, FloatArray, IntArray

SCAN_HEADING_DEG = 15
"""The step in φ of the coarse grid around a scan range's edge."""

_PEAK_TOLERANCE, LOBE_TOLERANCE = 1e-8, 1e-5

_RIDGE_SAMPLE = 0.9
"""The nearest sample to a ridge has at least this share of its power."""

_OPPOSITE = 0.02
"""A unit vector this near to another's opposite counts as that."""

_MOST_REFINED = 256
"""A sparse lattice has thousands of equal lobes. The highest and the nearest so many are enough."""


class Surface(VisibleRegion):
    dimensions = 2

    def sampled_tops(
        self, radiation: Radiation, *, shoulders: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        """Points and powers of the local maxima of a grid. With ``shoulders``, a disc adds those on the
        main lobe that are too shallow for its grid."""
        raise NotImplementedError

    def refine_peaks(
        self, radiation: Radiation, starts: FloatArray, tolerance: Tolerance
    ) -> tuple[FloatArray, FloatArray]:
        """The local maximum uphill of each start, and its power to a relative tolerance."""
        raise NotImplementedError

    def grids(self, radiation: Radiation) -> Iterator[tuple[FloatArray, FloatArray]]:
        """Grids that cover all in view with some samples to a lobe: their unit vectors, and the
        power there. It is 0 for a sample that is out of view."""
        raise NotImplementedError

    def _start(self, radiation: Radiation, target: FloatArray) -> FloatArray:
        """A hair inside the horizon, where an element with no field there has a slope."""
        is_silent = target @ target > 1 - 1e-6 and not radiation.power(target) > 0
        return target * (1 - 0.01 / self.layout.extent) if is_silent else target

    def peak(self, radiation: Radiation, target: FloatArray) -> tuple[FloatArray, float]:
        """The top uphill of the target, and its power."""
        (peak,), (power,) = self.refine_peaks(
            radiation, self._start(radiation, target)[None], _PEAK_TOLERANCE
        )
        return peak, float(power)

    def lobes(self, radiation: Radiation, target: FloatArray, *, every: bool) -> Lobes:
        return self.lobes_from(radiation, self._start(radiation, target), every=every)

    def lobes_from(
        self,
        radiation: Radiation,
        start: FloatArray,
        *,
        every: bool,
        counts: Callable[[FloatArray], BoolArray] | None = None,
    ) -> Lobes:
        """The peak uphill of ``start``, and the lobes beside it. Where the main lobe has other tops,
        ``counts`` leaves them out."""
        starts, sampled = self.sampled_tops(radiation, shoulders=True)
        waiting = sampled > NOISE / 4 * sampled.max(initial=0)
        # One of the two highest is no part of the beam, so those near them are refined along with it.
        second = np.sort(sampled)[-2:].min(initial=np.inf)
        batch = waiting & (sampled >= (not every) * BEST_SAMPLE * second)
        tolerances = np.append(_PEAK_TOLERANCE, np.full(batch.sum(), LOBE_TOLERANCE))
        tops, power = self.refine_peaks(radiation, np.vstack([start, starts[batch]]), tolerances)
        found = Lobes(tops[0], float(power[0]), tops[:0], power[:0])
        tops, power = tops[1:], power[1:]
        while True:
            keep = distinct(tops, self.layout.extent) & _parted(radiation, found, tops, power)
            keep &= (power > NOISE * found.peak_power / 2) & (counts(tops) if counts else True)
            found = found._replace(
                sidelobes=np.vstack([found.sidelobes, tops[keep]]),
                powers=np.append(found.powers, power[keep]),
            )
            # The highest samples may all lead to the main lobe, hence the batches.
            waiting &= ~batch
            highest = sampled[waiting].max(initial=0)
            if highest <= BEST_SAMPLE * found.powers.max(initial=0):
                return found
            batch = waiting & (sampled >= BEST_SAMPLE * highest)
            tops, power = self.refine_peaks(radiation, starts[batch], LOBE_TOLERANCE)

    def highest_off_cut(
        self, radiation: Radiation, target: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        starts, sampled = self.sampled_tops(radiation)
        high = np.flatnonzero(sampled > BEST_SAMPLE * sampled.max())
        nearness = direction_of(starts[high]) @ direction_of(target)
        orders = (np.argsort(-values)[:_MOST_REFINED] for values in (nearness, sampled[high]))
        return self.refine_peaks(radiation, starts[high[np.union1d(*orders)]], 1e-13)

    def edge_reach(self, theta: float, half_width: float) -> float:
        """How far round a cone's edge stays in view, from its side nearest to +z. All in radians."""
        return math.pi

    def scan_grid(self, scan_deg: float) -> list[tuple[float, float]]:
        edge = [(scan_deg, float(phi)) for phi in range(0, 360, SCAN_HEADING_DEG)]
        inside = [(scan_deg / 2, float(phi)) for phi in range(0, 360, 45)]
        return [*edge, *inside, (0.0, 0.0), (0.0, 90.0)]


def _parted(radiation: Radiation, main: Lobes, tops: FloatArray, power: FloatArray) -> BoolArray:
    """Marks the tops that a dip parts from the peak; the rest lie on the main lobe's ridge."""
    peak, peak_power = main[:2]
    parted = np.linalg.norm(tops - peak, axis=1) > 0.1 / radiation.layout.extent
    doubtful = np.flatnonzero(parted & (np.abs(power / max(peak_power, 1e-300) - 1) < 0.01))

    def dips(start: FloatArray, ends: IntArray) -> BoolArray:
        path = on_the_way(start, tops[ends], WAYPOINTS)
        return radiation.power(path).min(axis=0) < np.minimum(power[ends], peak_power) * (1 - 1e-4)

    # No one great circle leads to the direction opposite the peak. It is part of the main lobe only
    # by way of another top on the same ridge.
    is_opposite = (np.linalg.norm(tops[doubtful] + peak, axis=1) < _OPPOSITE) & (len(peak) == 3)
    near, opposite = doubtful[~is_opposite], doubtful[is_opposite]
    if len(near):
        parted[near] = dips(peak, near)
    if len(opposite) and len(joined := near[~parted[near]]):
        between = joined[np.abs(tops[joined] @ peak).argmin()]
        parted[opposite] = dips(tops[between], opposite)
    return np.asarray(parted)


def grid_maxima(power: FloatArray) -> tuple[IntArray, IntArray]:
    """The row and column of each local maximum that is not on the grid's border."""
    flat, width = power.ravel(), power.shape[1]
    raised = flat[width:-width] * (1 + 1e-12)
    is_top = (raised >= flat[: -2 * width]) & (raised >= flat[2 * width :]) & (raised > 1e-300)
    is_top &= (raised >= flat[width - 1 : -width - 1]) & (raised >= flat[width + 1 : 1 - width])
    index = np.flatnonzero(is_top)
    index = index[(index + 1) % width > 1]
    corners = flat[index + np.array([[-1], [1], [2 * width - 1], [2 * width + 1]])]
    return np.divmod(index[raised[index] >= corners.max(axis=0)] + width, width)


class Disc(Surface):
    """The front hemisphere, as the unit disc in u-v."""

    def sampled_tops(
        self, radiation: Radiation, *, shoulders: bool = False
    ) -> tuple[FloatArray, FloatArray]:
        u, v, in_view, rings = self._surveyed
        power = radiation.on_grid(u, v)
        i, j = grid_maxima(power * in_view)
        if len(i) > 2:  # the highest sidelobe may hide on a ridge
            second = np.partition(power[i, j], -2)[-2]
            is_near = (power > _RIDGE_SAMPLE * second) & (power < second) & in_view
            i, j = np.hstack([(i, j), ridge_tops(power, is_near)])
        # Nearer starts save a step or two of each refinement.
        near = np.sqrt(power[i[:, None] + STENCIL[:, 0], j[:, None] + STENCIL[:, 1]])
        shift = newton_step(near, np.full(len(i), 0.7))[0]
        inside = np.column_stack(
            [u[i] + shift.real * (u[1] - u[0]), v[j] + shift.imag * (v[1] - v[0])]
        )

        on_rim, within = radiation.at_fixed(rings.reshape(-1, 2)).reshape(-1, 2).T
        around = np.concatenate([on_rim[-1:], on_rim, on_rim[:1]])
        beside = np.maximum(np.maximum(around[:-2], around[2:]), within) / (1 + 1e-12)
        k = np.flatnonzero(on_rim >= np.maximum(beside, 1e-300))
        starts, sampled = np.vstack([inside, rings[k, 0]]), np.concatenate([power[i, j], on_rim[k]])
        if shoulders and len(sampled):
            least = max(np.sort(sampled)[-2:-1].sum(), NOISE * sampled.max())
            cells = shoulder_starts(power, (power > least) & in_view)
            if len(cells):  # a looser refinement would stop on a slope that is only very gentle
                behind = (u[0], v[0]) + cells * (u[1] - u[0], v[1] - v[0])
                tops, heights = refine_peaks(radiation, behind, tolerance=1e-13)
                return np.vstack([starts, tops]), np.append(sampled, heights)
        return starts, sampled

    def grids(self, radiation: Radiation) -> Iterator[tuple[FloatArray, FloatArray]]:
        u, v, in_view, _ = self._surveyed
        key = (uv_grid, u.tobytes(), v.tobytes())
        directions = prepared(key, 3 * in_view.size, lambda: direction_of(uv_grid(u, v)))
        yield directions, radiation.on_grid(u, v) * in_view

    @property
    def _surveyed(self) -> tuple[FloatArray, FloatArray, BoolArray, FloatArray]:
        return prepared((Disc, self.layout), int(64 * self.layout.extent**2), self._survey)

    def _survey(self) -> tuple[FloatArray, FloatArray, BoolArray, FloatArray]:
        """A grid's axes and what of it is in view; then pairs of points, on the horizon and just
        inside it."""
        # Eight resolve the narrow first lobes of a deep taper; a huge aperture gets down to four.
        per_lobe = min(max(1024 / self.layout.span.max(), 4), 8)
        steps = [int(per_lobe * max(span + 0.5, 6)) for span in self.layout.span]
        u, v = (np.arange(-count - 1, count + 2) / count for count in steps)
        count = 8 * int(TAU / 8 * per_lobe * max(self.layout.extent, 6))
        rim = unit_circle(TAU * np.arange(count // 2) / count)
        half = np.stack([rim, (1 - 0.1 / max(steps)) * rim], axis=1)
        return u, v, u[:, None] ** 2 + v**2 <= 1, np.vstack([half, -half])

    def refine_peaks(
        self, radiation: Radiation, starts: FloatArray, tolerance: Tolerance
    ) -> tuple[FloatArray, FloatArray]:
        return refine_peaks(radiation, starts, tolerance=tolerance)

    def edge_reach(self, theta: float, half_width: float) -> float:
        lift, swing = (
            math.cos(half_width) * math.cos(theta),
            math.sin(half_width) * abs(math.sin(theta)),
        )
        return math.pi if lift >= swing else math.acos(min(-lift / max(swing, 1e-300), 1))

    def outline(self, most: int) -> FloatArray:
        """A grid of two points to a lobe, or a spiral where that is too many, and the horizon."""
        nu, nv = (int(2 * max(span + 0.5, 3)) for span in self.layout.span)
        inside = sunflower(most) if math.pi * nu * nv > most else _disc_grid(nu, nv)
        return np.vstack([inside, self._horizon(most // 4)])

    def fine_samples(self) -> FloatArray:
        nu, nv = (int(np.clip(5 * span, 20, 160)) for span in self.layout.span)
        return np.vstack([_disc_grid(nu, nv), self._horizon(800)])

    def _horizon(self, most: int) -> FloatArray:
        count = outline_count(TAU * self.layout.extent, most)
        return unit_circle(np.linspace(0, TAU, count) + math.radians(self.phi_deg))


def outline_count(lobes: float, most: int) -> int:
    """How many points outline an arc that crosses so many lobes."""
    return 6 + min(int(2.5 * lobes), most)


def _disc_grid(nu: int, nv: int) -> FloatArray:
    uv = np.mgrid[-nu : nu + 1, -nv : nv + 1].reshape(2, -1).T / np.array([nu, nv])
    return uv[np.hypot(*uv.T) < 1]
