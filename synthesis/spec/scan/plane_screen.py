"""The screen for arrays that see the front of a plane."""

from dataclasses import replace

import numpy as np

from synthesis.analysis.beams.difference import flanking_lobes
from synthesis.analysis.own_beam import array_factor_of
from synthesis.analysis.pattern import Pattern
from synthesis.analysis.visible.peak_refinement import BEST_SAMPLE, refine_each
from synthesis.arrays.directions import unit_circle
from synthesis.arrays.samplers import Sampler
from synthesis.memo import cached_property
from synthesis.quantities import TAU, BoolArray, ComplexArray, FloatArray, IntArray
from synthesis.spec.operating_range import OperatingPoint
from synthesis.spec.scan.screen import OF_THE_PEAK, Screen, levels_db

PER_LOBE = 5
"""Samples on each axis, from which parabolas give a sidelobe's height to about 0.1 dB."""

_FLAT_RINGS = (0.0, 0.05)
_SHAPED_RINGS = (0.0, 0.04, 0.15, 0.4, 0.8, 1.3)
"""Depths inside the horizon, in cells of the grid. An element that fades toward the horizon turns
a grating lobe's flank into a narrow lobe just inside it, which the grid would step over."""

_SAME_LOBE = 0.5
"""Maxima this near, in units of a uniform aperture's first null, lie on one ridge."""

_ALONG_PATH = np.linspace(0, 1, 24)[1:-1]
"""Shares of the way from a beam's peak to a top, at which a dip between them is looked for."""

_DOUBTFUL_DIPS, _DOUBTED = (0.96, 1.03), 0.7
"""A dip whose samples fall to these shares of half power may or may not reach it. The top behind it
counts with all of its power at the first, and with this share of it at the second."""

_MOST_CLIMBS = 4
"""How often a beam's peak may move to a higher top of its ripple."""

_NOWHERE = 1e9
"""A distance that puts a top last among the nearest."""

_IN_THE_PAIR = 0.7
"""A difference beam's lobe is looked for within this of its place. Further out it is below the horizon."""

_PEAK_TOLERANCE = 0.01
"""The walk to a beam's peak ends with a step that promises under this share of its power."""

_STRAYED_DB = 0.25
"""A peak refinement that changes a level by more than this may have reached another lobe."""


Tops = tuple[IntArray, FloatArray, FloatArray]
"""The row, ``(u, v)`` and height of sampled maxima."""


class PlaneScreen(Screen):
    """A grid over the u-v disc, and rings of samples along the horizon."""

    metrics = ("sll_db", *OF_THE_PEAK)
    batch_values = 2 * Screen.batch_values

    @cached_property
    def _axes(self) -> list[FloatArray]:
        counts = (int(self.fineness * PER_LOBE * max(span + 0.5, 4)) for span in self.layout.span)
        return [np.arange(-count - 1, count + 2) / count for count in counts]

    @cached_property
    def _rings(self) -> FloatArray:
        cells = max(len(axis) for axis in self._axes) / 2
        depths = np.array(_FLAT_RINGS if self.array.is_array_factor else _SHAPED_RINGS) / cells
        count = 8 * int(TAU * cells / 8)
        return (1 - depths)[:, None, None] * unit_circle(TAU * np.arange(count) / count)

    @cached_property
    def samplers(self) -> list[Sampler]:
        if self.metric != "sll_db":
            return []
        grid = self.array.grid_sampler(self._axes[0], self._axes[1], self.complex)
        return [grid, self.array.sampler(self._rings.reshape(-1, 2), self.complex)]

    @cached_property
    def _nominal(self) -> Pattern:
        """The taper's array factor at broadside, with its target on its beam."""
        broadside = replace(array_factor_of(self.design), true_delay=False)
        return OperatingPoint(0, 0, self.frequency).pattern(
            broadside, self.taper * OperatingPoint(0, 0).steered(broadside).steering
        )

    @cached_property
    def _main_lobes(self) -> FloatArray:
        """The main lobes' offsets from the beam's direction: zero, or a difference beam's pair."""
        if self.antenna.beam:
            return flanking_lobes(self._nominal)[0]
        return np.zeros((1, len(self.antenna.target)))

    def _estimate(self, weights: ComplexArray, beams: FloatArray, floor: float) -> FloatArray:
        if self.metric in OF_THE_PEAK:
            peaks = [np.multiply(*self._toward(weights, beams + lobe)) for lobe in self._main_lobes]
            return self._gain_lost_db(weights, np.max(peaks, axis=0))
        (row, _, height), in_beam = self._tops(weights, beams, floor)
        return levels_db(*_highest(row, height, in_beam, len(weights)))

    def measured(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        """Each row's beam and highest sidelobes are refined to their peaks, all at once."""
        if self.metric != "sll_db" or self.antenna.own_beam:
            return super().measured(weights, targets)
        weights, beams = self._taken_in(weights, targets)
        tops, in_beam = self._tops(weights.astype(self.complex), beams, -np.inf)
        estimated = _highest(tops[0], tops[2], in_beam, len(weights))
        high = tops[2] >= BEST_SAMPLE * estimated[in_beam.astype(int), tops[0]]
        row, uv, in_beam = tops[0][high], tops[1][high], in_beam[high]
        powers = refine_each(self.array, weights[row], uv)
        levels = levels_db(*_highest(row, powers, in_beam, len(weights)))
        is_sure = (estimated > 0).all(axis=0) & (
            np.abs(levels - levels_db(*estimated)) < _STRAYED_DB
        )
        return np.where(is_sure, levels, np.nan)

    def at_peaks(self, weights: ComplexArray, targets: FloatArray) -> FloatArray:
        """The estimates of a gain, with each beam followed to its peak. The plain ones are toward the
        steering direction, which rounding and the element's slope pull the peak away from."""
        weights, beams = self._taken_in(weights, targets)
        starts = (beams + lobe for lobe in self._main_lobes)
        peaks = [refine_each(self.array, weights, own, _PEAK_TOLERANCE) for own in starts]
        return self._gain_lost_db(weights, np.max(peaks, axis=0))

    def _tops(
        self, weights: ComplexArray, beams: FloatArray, floor_db: float
    ) -> tuple[Tops, BoolArray]:
        """The maxima that could stand over the floor, and which of them belong to the beam."""
        main_lobes = beams + self._main_lobes[:, None]
        on_grid = self.samplers[0](weights).reshape(len(weights), *map(len, self._axes))
        least = self._least(on_grid, main_lobes, floor_db)
        row, points, height = self._sampled_tops(weights, on_grid, least)
        in_beam, farthest = np.zeros(len(row), bool), _IN_THE_PAIR if self.antenna.beam else np.inf
        for main in main_lobes:
            away = self.layout.beam_radius(points - main[row])
            if self.antenna.own_beam:  # whose top can lie further off than a sidelobe, but uphill
                away[height < BEST_SAMPLE * self._power_at(on_grid, main)[row]] = _NOWHERE
            nearest = np.full(len(weights), farthest)
            np.minimum.at(nearest, row, away)
            main[row[away == nearest[row]]] = points[away == nearest[row]]
            in_beam |= self.layout.beam_radius(points - main[row]) < _SAME_LOBE
        if self.antenna.has_ripple and not self.antenna.beam:
            return self._with_ripple((row, points, height), in_beam, on_grid, main_lobes[0])
        return (row, points, height), in_beam

    def _with_ripple(
        self, tops: Tops, in_beam: BoolArray, on_grid: FloatArray, peaks: FloatArray
    ) -> tuple[Tops, BoolArray]:
        """The tops, and those of the beam as the measurement finds them: all that the pattern joins to
        the peak without falling to half power, where the highest of those becomes the peak.

        A top that may only just be parted from the peak is made lower, so that the steerings at which
        the beam is surest to split are measured first.
        """
        row, points, height = tops
        peak_power = _highest(row, height, in_beam, len(on_grid))[1]
        is_climbing, dips = peak_power > 0, np.zeros(len(row))
        for _ in range(_MOST_CLIMBS):
            dips[is_climbing[row]] = 0
            half = peak_power[row] / 2
            if not len(high := np.flatnonzero(is_climbing[row] & ~in_beam & (height >= half))):
                break
            lowest = self._lowest_between(on_grid, row[high], peaks[row[high]], points[high])
            dips[high] = lowest / half[high]
            is_joined = dips >= _DOUBTFUL_DIPS[1]
            highest = _highest(row, height, is_joined, len(on_grid))[1]
            is_climbing = highest > peak_power
            is_peak = is_climbing[row] & is_joined & (height == highest[row])
            peaks[row[is_peak]], peak_power = points[is_peak], np.maximum(highest, peak_power)
            in_beam = self.layout.beam_radius(points - peaks[row]) < _SAME_LOBE
        in_beam = in_beam | (dips >= _DOUBTFUL_DIPS[1])
        shares = np.where(in_beam, 1, np.interp(dips, _DOUBTFUL_DIPS, (1, _DOUBTED)))
        return (row, points, height * shares), in_beam

    def _lowest_between(
        self, on_grid: FloatArray, rows: IntArray, starts: FloatArray, ends: FloatArray
    ) -> FloatArray:
        """The least power on the way from each start to its end, in that row's pattern."""
        from scipy.ndimage import map_coordinates

        start, end = self._places(starts), self._places(ends)
        path = start + _ALONG_PATH[:, None, None] * (end - start)
        cells = [(path[..., n] - u[0]) / (u[1] - u[0]) for n, u in enumerate(self._axes)]
        powers = map_coordinates(on_grid, [rows + 0 * cells[0], *cells], order=1, mode="nearest")
        return np.asarray(powers.min(axis=0))

    def _places(self, points: FloatArray) -> FloatArray:
        """Where points lie on the grid's axes."""
        return points

    def _sampled_tops(self, weights: ComplexArray, on_grid: FloatArray, least: FloatArray) -> Tops:
        on_rings = self.samplers[1](weights).reshape(len(weights), *self._rings.shape[:2])
        grid, rings = self._grid_tops(on_grid, least), self._ring_tops(on_rings, least)
        return (
            np.append(grid[0], rings[0]),
            np.vstack([grid[1], rings[1]]),
            np.append(grid[2], rings[2]),
        )

    def _least(self, on_grid: FloatArray, main_lobes: FloatArray, floor_db: float) -> FloatArray:
        """For each row, the power under which a sample cannot be a lobe that reaches the floor."""
        if self.antenna.own_beam:
            return np.zeros(len(on_grid), on_grid.dtype)
        in_beam = self._power_at(on_grid, main_lobes).min(axis=0)
        return np.asarray(in_beam * BEST_SAMPLE * 10 ** (min(floor_db, -3) / 10), on_grid.dtype)

    def _power_at(self, on_grid: FloatArray, points: FloatArray) -> FloatArray:
        """Each row's sample beside its own point, or 0 if that is out of view."""
        places = self._places(points)
        i, j = (axis[:-1].searchsorted(places[..., n]) for n, axis in enumerate(self._axes))
        return np.asarray(on_grid[np.arange(len(on_grid)), i, j] * self._inside[i, j])

    def _grid_tops(self, power: FloatArray, least: FloatArray) -> Tops:
        (u, v), flat = self._axes, power.ravel()
        index = _flat_maxima(power, (power >= least[:, None, None]) & self._inside)
        row, cell = np.divmod(index, power[0].size)
        (du, gain_u), (dv, gain_v) = (_vertex(flat, index, stride) for stride in (len(v), 1))
        uv = np.column_stack(
            [u[cell // len(v)] + du * (u[1] - u[0]), v[cell % len(v)] + dv * (v[1] - v[0])]
        )
        seen = uv[:, 0] ** 2 + uv[:, 1] ** 2 <= 1
        return row[seen], uv[seen], (flat[index] * gain_u * gain_v)[seen]

    @cached_property
    def _inside(self) -> np.ndarray:
        """Marks the cells whose top could lie in view. None is on the grid's border."""
        u, v = self._axes
        return np.hypot(u[:, None] / u[-1], v / v[-1]) < 0.999

    def _ring_tops(self, power: FloatArray, least: FloatArray) -> Tops:
        rows = np.flatnonzero(power.reshape(len(power), -1).max(axis=1) >= least)
        if not len(rows):
            return rows, np.empty((0, 2)), least[:0]
        power = power[rows]
        count, rings, size = power.shape
        padded = np.zeros((count, rings + 1, size + 2), power.dtype)
        padded[:, 1:, 1:-1], padded[:, 1:, 0], padded[:, 1:, -1] = (
            power,
            power[..., -1],
            power[..., 0],
        )
        allowed = np.zeros(padded.shape[1:], bool)
        allowed[1:-1, 1:-1] = True  # the innermost ring cannot tell a top from a slope
        index = _flat_maxima(padded, (padded >= least[rows, None, None]) & allowed, corners=False)
        row, ring, angle = np.unravel_index(index, padded.shape)
        height = padded.ravel()[index] * _vertex(padded.ravel(), index, 1)[1]
        return rows[row], self._rings[ring - 1, angle - 1], height


def _highest(row: IntArray, height: FloatArray, in_beam: BoolArray, count: int) -> FloatArray:
    """Two arrays of powers, with an entry for each row of weights: its highest sidelobe, and its
    beam peak."""
    highest = np.zeros(2 * count, height.dtype)
    np.maximum.at(highest, in_beam * count + row, height)
    return highest.reshape(2, count)


def _flat_maxima(power: FloatArray, allowed: np.ndarray, *, corners: bool = True) -> IntArray:
    """Flat indices of the local maxima of a stack of grids, where ``allowed`` keeps off the borders."""
    flat, width = power.ravel(), power.shape[-1]

    def shifted(stride: int) -> FloatArray:
        return flat[width + stride : len(flat) - width + stride]

    top = allowed.ravel()[width:-width] & (shifted(0) > shifted(-1))
    for stride in (1, width, -width):
        top &= shifted(0) >= shifted(stride)
    index = width + np.flatnonzero(top)
    for stride in (width - 1, width + 1) if corners else ():
        index = index[flat[index] >= np.maximum(flat[index - stride], flat[index + stride])]
    return index


def _vertex(flat: FloatArray, index: IntArray, stride: int) -> tuple[FloatArray, FloatArray]:
    """The shift in cells to the top of a parabola through three fields, and the power's gain there."""
    left, top, right = (np.sqrt(flat[index + side * stride]) for side in (-1, 0, 1))
    rise = right - left
    shift = rise / (2 * np.maximum(2 * top - left - right, np.abs(rise) + 1e-30))
    return shift, (1 + shift * rise / (4 * top)) ** 2
