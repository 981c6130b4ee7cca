"""Sweeping a scan range for the steerings at which a metric is worst.

Stepped phase shifters give a line or an arc finitely many settings, and each is tried. A plane has
too many, so it is searched. The sweep is the same whether a screen estimates each steering or it
is measured exactly; only the number that it can afford differs.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.power import FROM_GAIN
from synthesis.analysis.regions import folded
from synthesis.arrays.base import InView
from synthesis.arrays.directions import direction_of, on_u_axis, sunflower, unit_circle
from synthesis.arrays.reuse import prepared
from synthesis.memo import cached_property
from synthesis.quantities import TAU, ComplexArray, FloatArray, field_db
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.operating_range import OperatingRange
from synthesis.spec.scan.line_screen import CircleScreen, LineScreen
from synthesis.spec.scan.plane_screen import PlaneScreen
from synthesis.spec.scan.screen import OF_THE_PEAK, Estimator, ExactEstimator, Screen
from synthesis.spec.scan.sphere_screen import SphereScreen

EXHAUSTIVE_WORK = 20.0
"""The most that trying all of a line's settings may cost. Beyond it they are searched."""

SEARCH_WORK = 8.0

STEPPED_DIRECTIONS = 10_000
SMOOTH_DIRECTIONS = 300
"""The first pass of a search, with and without phase steps."""

_SHORTER = 32
"""A short sweep tries this many times fewer steerings than a full one."""

_MEASURED_DIRECTIONS = (600, 60)
"""How many steerings a search starts from, with and without phase steps, where each is measured exactly."""

_FEWEST_DIRECTIONS = 100
"""A screen that cannot afford this many is no better than measuring each steering exactly."""

_RAGGED_CLOSING, _STEPPED_CLOSING, _SMOOTH_CLOSING = (24, 5), (16, 4), (4, 3)
"""A search closes in around this many of the worst directions, in so many ever finer rounds."""

_NEXT_SETTINGS = 12
"""A plane's search ends by trying so many of the settings that adjoin each of the worst."""

_RAGGED = 0.04
"""Rounding errors under this share of a sidelobe move it by a few tenths of a dB at most."""

_NEIGHBOURS = 6
_SCATTERS = 6
"""The trend is the worst of so many neighbours, and rounding may add so many times its usual change."""

_LEFT_BEHIND = 1.0
"""A direction this far short of the first pass's worst, in dB, needs no good estimate."""

_FINER = 3
_DOUBT = 0.3
"""Estimates this near to the worst, in dB or degrees, are made again with so many times the samples."""

_GAIN_DOUBT = 0.05
"""A plane's gain that is estimated this near to the worst, in dB, is taken again at its peak."""

_SCREENS: dict[InView, type[Screen]] = {
    "cut": LineScreen,
    "circle": CircleScreen,
    "hemisphere": PlaneScreen,
    "sphere": SphereScreen,
}


class Sweep(NamedTuple):
    """Steerings in u-v and frequencies, worst first. ``complete`` says that no setting was left out,
    and ``is_measured`` that the estimates are exact."""

    targets: FloatArray
    frequencies: FloatArray
    estimates: FloatArray
    complete: bool
    is_measured: bool

    def well_apart(self, distance: float, *, at_each_frequency: bool = False) -> Iterator[int]:
        """Indices, worst first, of steerings that each lie further than a distance in u-v from all
        those before them, or only from those at their own frequency."""
        is_open = np.full(len(self.targets), True)
        while is_open.any():
            yield (i := int(is_open.argmax()))
            is_near = np.hypot(*(self.targets - self.targets[i]).T) <= distance
            if at_each_frequency:
                is_near &= self.frequencies == self.frequencies[i]
            is_open &= ~is_near


def screens_for(
    antenna: Antenna, beamformer: Beamformer, operating_range: OperatingRange, metric: str
) -> list[Screen]:
    """One for each frequency, or none where the metric, the beam or the size allows none."""
    if not antenna.can_be_steered or antenna.array.follows_steering:
        return []
    if metric in FROM_GAIN:
        metric = "realised_gain_dbi" if antenna.array.is_calibrated else "directivity_dbi"
    kind = _SCREENS[antenna.array.in_view]
    screens: list[Screen] = [
        kind(antenna, beamformer.taper, k, metric) for k in operating_range.frequencies
    ]
    affordable = screens[0].usable and screens[0].work * _FEWEST_DIRECTIONS < SEARCH_WORK
    return screens if affordable else []


def sweep(
    antenna: Antenna,
    beamformer: Beamformer,
    operating_range: OperatingRange,
    screens: list[Estimator],
) -> Sweep:
    sweeper = _Sweeper(antenna, beamformer, operating_range, screens)
    complete = False
    if antenna.visible.dimensions == 2:
        sweeper.plane()  # where a finer estimate costs nearly as much as a measurement
    else:
        complete = sweeper.line()
        sweeper.look_again()
    return Sweep(*sweeper.ranked(), complete, sweeper.is_measured)


def short_sweep(
    antenna: Antenna,
    beamformer: Beamformer,
    operating_range: OperatingRange,
    screens: list[Estimator],
    like: Sweep | None = None,
) -> Sweep | None:
    """A small share of a plane's steerings: some spread over the range, and the worst of any sweep
    of settings ``like`` these. None where the full sweep has too few to take a share of."""
    sweeper = _Sweeper(antenna, beamformer, operating_range, screens)
    count = sweeper.affordable(STEPPED_DIRECTIONS, SMOOTH_DIRECTIONS) // _SHORTER
    if count < _FEWEST_DIRECTIONS:
        return None
    sweeper.estimate(sweeper.directions(count), screens)
    if like:
        sweeper.estimate(like.targets[:count], screens)
    return Sweep(*sweeper.ranked(), complete=False, is_measured=False)


def _disc_directions(count: int, turns: FloatArray) -> FloatArray:
    """The unit disc; its edge, where scanning costs most; and the planes in which whole rows of a
    lattice round alike, so that their errors add. One stands for all that ``turns`` map on it."""
    rim = unit_circle(np.linspace(0, TAU, 8 * (count // 48), endpoint=False))
    rays = np.linspace(0, 1, count // 40)[:, None, None] * unit_circle(TAU * np.arange(8) / 8)
    uv = np.vstack([rim, rays.reshape(-1, 2), sunflower(2 * count // 3)])
    return np.asarray(uv[(folded(uv, turns) == uv).all(axis=1)])


class _Sweeper:
    def __init__(
        self,
        antenna: Antenna,
        beamformer: Beamformer,
        over: OperatingRange,
        screens: list[Estimator],
    ) -> None:
        self.antenna, self.beamformer, self.over, self.screens = antenna, beamformer, over, screens
        self.reach, self.volume = math.sin(math.radians(over.scan_deg)), over.volume
        self.work = sum(screen.work for screen in screens)
        self._floor = -np.inf
        self._tried: list[tuple[FloatArray, FloatArray, FloatArray]] = []
        self._seen_settings: set[bytes] = set()
        # Real currents steer to -u with the conjugate weights, whose pattern is the mirror image.
        is_real = bool(np.abs(beamformer.taper.imag).max() < 1e-12)
        is_centred = antenna.beam_offset is None and not (
            self.volume or beamformer.has_fixed_phases
        )
        self.may_fold = is_centred and screens[0].is_symmetric
        self.mirrored = is_real and antenna.array.mirrors_conjugates and self.may_fold
        self.is_measured = isinstance(screens[0], ExactEstimator)

    def ranked(self) -> tuple[FloatArray, FloatArray, FloatArray]:
        targets, frequencies, estimates = map(np.concatenate, zip(*self._tried, strict=True))
        order = np.argsort(-estimates, kind="stable")
        return targets[order], frequencies[order], estimates[order]

    def estimate(self, targets: FloatArray, screens: list[Estimator]) -> None:
        for start in range(0, len(targets), screens[0].batch):
            part = targets[start : start + screens[0].batch]
            points = part if len(self.antenna.target) == 2 else direction_of(part)
            weights = self.beamformer.weights(points)
            for screen in screens:
                estimates = screen(weights, points, self._floor)
                if isinstance(screen, PlaneScreen):
                    estimates = self._sharpened(estimates, screen, weights, points)
                self._tried.append((part, np.full(len(part), screen.frequency), estimates))

    def _sharpened(
        self, estimates: FloatArray, screen: PlaneScreen, weights: ComplexArray, points: FloatArray
    ) -> FloatArray:
        """The estimates, with those that could be the worst refined to their peaks where that matters.

        A gain is never lower at the peak than it was estimated, so no other could be the worst.
        Subarrays change the pattern's shape with the steering, so nearly equal worst sidelobes can
        lie far apart, where estimates cannot rank them.
        """
        if screen.metric in OF_THE_PEAK:
            near = estimates > self._worst_so_far - _GAIN_DOUBT
            if near.any():
                estimates[near] = screen.at_peaks(weights[near], points[near])
        elif screen.metric == "sll_db" and self.antenna.subarrays:
            near = estimates > max(self._worst_so_far, estimates.max()) - _DOUBT
            if near.any():
                refined = screen.measured(weights[near], points[near])
                estimates[near] = np.where(np.isnan(refined), estimates[near], refined)
        return estimates

    @property
    def _worst_so_far(self) -> float:
        return max((float(tried[2].max()) for tried in self._tried), default=-np.inf)

    def look_again(self) -> None:
        """Estimate the worst again with more samples, and leave the rest behind them."""
        targets, frequencies, estimates = self.ranked()
        if not (finer := list(filter(None, (screen.finer(_FINER) for screen in self.screens)))):
            return
        affordable = max(len(estimates) * self.screens[0].work / finer[0].work / 3, 30)
        # Equal estimates are those of one setting, or of its images, so the first stands for all.
        first = np.sort(np.unique(-estimates.round(6), return_index=True)[1])
        targets, frequencies, estimates = targets[first], frequencies[first], estimates[first]
        count = int(min(affordable, int((estimates > estimates[0] - _DOUBT).sum())))
        self._tried = []
        for screen in finer:
            if len(own := targets[:count][frequencies[:count] == screen.frequency]):
                self.estimate(own, [screen])
        lowest = self.ranked()[2][-1]
        behind = estimates[count:] - max(estimates[count - 1] - lowest, 0) - 1e-4
        self._tried.append((targets[count:], frequencies[count:], behind))

    def line(self) -> bool:
        low, high = 0.0 if self.mirrored else -self.reach, self.reach
        if self.volume:
            low, high = np.sort(self.volume.grid(self.antenna, 2)[:, 0])[[0, -1]].tolist()
        if self.beamformer.phase_bits:
            spans = [(low, high)] if self.volume else self._spans(low)
            changes = sum(self.beamformer.count_changes(*span) for span in spans)
            # Opposite elements change together.
            if (
                changes * self.work / (1 if self.antenna.layout.opposite is None else 2)
                < EXHAUSTIVE_WORK
            ):
                u = np.concatenate([self._settings(*span) for span in spans])
                self.estimate(on_u_axis(np.unique(u)), self.screens)
                return True
        count = self.affordable(4 * STEPPED_DIRECTIONS, SMOOTH_DIRECTIONS // 2)
        self.estimate(
            on_u_axis(np.sin(np.linspace(math.asin(low), math.asin(high), count))), self.screens
        )
        is_at_end = abs(self.ranked()[0][0, 0]) > self.reach * (1 - 1e-9)
        if self.beamformer.phase_bits or not is_at_end:
            self._close_in(on_u_axis(np.linspace(-1, 1, 8)), 2 * self.reach / count, self.screens)
        return not (self.beamformer.phase_bits or self.is_measured)

    def _spans(self, low: float) -> list[tuple[float, float]]:
        """The ranges of u that must be tried."""
        period, reach = self._period(), self.reach
        if period is None or period > reach:
            return [(low, reach)]
        return [(reach - period, reach), (-reach, period - reach)][: 2 - self.mirrored]

    def _period(self) -> float | None:
        """The period in u of an even line's rounding errors, if the outermost one is the worst.

        One period further, the array factor is the same and only moved. Where the element's level
        is concave along u, every sidelobe then rises against the beam toward one end of the scan.
        """
        layout, element = self.antenna.layout, self.antenna.array.shared_element
        plain = np.array_equal(self.beamformer.phase_centres, layout.positions) and not (
            self.antenna.own_beam or self.beamformer.has_fixed_phases
        )
        if not (
            layout.lattice
            and element
            and plain
            and not self.antenna.beam
            and self.screens[0].metric == "sll_db"
        ):
            return None
        level = np.log(element.field(on_u_axis(np.linspace(-1, 1, 801)[1:-1])) + 1e-300)
        concave = np.diff(level, 2).max() < 1e-12
        return 2 / (layout.lattice.dx * 2 ** (self.beamformer.phase_bits or 0)) if concave else None

    def _settings(self, low: float, high: float) -> FloatArray:
        """A u for each setting in a range: one between any two changes."""
        bounds = np.concatenate([[low], self.beamformer.changes(low, high), [high]])
        # The efficiency is toward the target itself, so it is worst where a setting is about to change.
        shares = (0.001, 0.999) if self.screens[0].metric == "taper_efficiency" else (0.5,)
        return np.concatenate(
            [
                [low, high, np.clip(0, low, high)],
                *(bounds[:-1] + s * np.diff(bounds) for s in shares),
            ]
        )

    def plane(self) -> None:
        count = self.affordable(STEPPED_DIRECTIONS, SMOOTH_DIRECTIONS)
        first = min(count, _MEASURED_DIRECTIONS[1] if self.is_measured else SMOOTH_DIRECTIONS)
        self.estimate(self.directions(first), self.screens)
        # One end of the band is nearly always the worst throughout, so the others follow its lead.
        worst = [s for s in self.screens if s.frequency == self.ranked()[1][0]]
        self._floor = self.ranked()[2][0] - _LEFT_BEHIND
        is_ragged = (raggedness := self._raggedness()) > _RAGGED
        if count > first and is_ragged:
            # Rounding decides the worst, so what symmetry saves is spent on closer directions.
            self.estimate(self.directions(count * max(len(self._turns) // 2, 1)), worst)
        elif count > first:
            self.estimate(self._hopeful(self.directions(count), field_db(1 + raggedness)), worst)
        stencil = sunflower(max(count // (500 if is_ragged else 1000), 4))
        self._close_in(stencil, 3 * self.reach / math.sqrt(count), worst, is_ragged=is_ragged)
        if others := [screen for screen in self.screens if screen not in worst]:
            self.estimate(
                self.ranked()[0][: max(count // 50, 4 if self.is_measured else 15)], others
            )

    def _raggedness(self) -> float:
        """The rms field of the phases' rounding errors, against the highest sidelobe so far."""
        if not (bits := self.beamformer.phase_bits) or self.screens[0].metric != "sll_db":
            return 0.0
        amplitudes = np.abs(self.beamformer.taper)
        noise = math.pi / 2**bits / math.sqrt(3) * np.linalg.norm(amplitudes) / amplitudes.sum()
        return float(noise / 10 ** (max(self.ranked()[2][0], -200) / 20))

    def _hopeful(self, targets: FloatArray, least_scatter: float) -> FloatArray:
        """The steerings at which the worst case could lie. Rounding scatters the estimates about a
        smooth trend, so a steering is left out where the trend is many times that scatter short of
        the worst."""
        from scipy.spatial import KDTree

        tried, frequencies, estimates = self.ranked()
        tried, estimates = (values[frequencies == frequencies[0]] for values in (tried, estimates))
        if len(tried) < _NEIGHBOURS:
            return targets
        tree = KDTree(np.vstack(tried @ self._turns))
        known = np.tile(estimates, len(self._turns))
        near = known[tree.query(tried, _NEIGHBOURS)[1]]
        scatter = max(float(np.abs(near[:, 1] - near[:, 0]).mean()), least_scatter)
        hope = near.max(axis=1) + _SCATTERS * scatter + _DOUBT
        return targets[hope[tree.query(targets)[1] % len(tried)] >= estimates[0]]

    def directions(self, count: int) -> FloatArray:
        if self.volume:
            return self.volume.grid(self.antenna, count)
        key = (_disc_directions, count, self._turns.tobytes())
        return self.reach * prepared(key, count, lambda: _disc_directions(count, self._turns))

    @cached_property
    def _turns(self) -> FloatArray:
        """The turns of the target that only turn the pattern with it."""
        taper, phase_centres = self.beamformer.taper, self.beamformer.phase_centres
        if not self.may_fold:
            return np.eye(2)[None]
        found: list[FloatArray] = [np.eye(2), -np.eye(2)] if self.mirrored else [np.eye(2)]
        for image, is_conjugate, turn in self.antenna.array.symmetries(lambda _: True):
            is_same = any(np.allclose(taper[image], sign * taper, 1e-9, 0) for sign in (1, -1))
            keeps_front = len(turn) == 2 or turn[2, 2] == 1
            moves_alike = np.allclose(phase_centres[image], phase_centres @ turn.T)
            if is_same and keeps_front and moves_alike and not is_conjugate:
                found += [turn[:2, :2], -turn[:2, :2]] if self.mirrored else [turn[:2, :2]]
        return np.unique(np.array(found) + 0.0, axis=0)

    def affordable(self, stepped: int, smooth: int) -> int:
        """How many of the steerings wanted, with phase steps or without, the work allows."""
        if self.is_measured:
            stepped, smooth = _MEASURED_DIRECTIONS
        wanted = stepped if self.beamformer.phase_bits else smooth
        return int(np.clip(SEARCH_WORK / self.work, min(smooth, _FEWEST_DIRECTIONS), wanted))

    def _close_in(
        self, stencil: FloatArray, size: float, screens: list[Estimator], *, is_ragged: bool = True
    ) -> None:
        stepped = _RAGGED_CLOSING if is_ragged else _STEPPED_CLOSING
        leaders, rounds = stepped if self.beamformer.phase_bits else _SMOOTH_CLOSING
        if self.is_measured:
            leaders //= 2
        for turn in range(rounds):
            near = self._leaders(leaders)[:, None] + (-0.5) ** turn * size * stencil
            self._estimate_near(near.reshape(-1, 2), screens)
        if self._goes_by_setting:
            near = self.beamformer.steerings_to_next_settings(
                self._leaders(leaders), _NEXT_SETTINGS
            )
            self._estimate_near(near, screens)

    def _leaders(self, count: int) -> FloatArray:
        targets, _, estimates = self.ranked()
        return targets[np.unique(-estimates.round(5), return_index=True)[1][:count]]

    def _estimate_near(self, targets: FloatArray, screens: list[Estimator]) -> None:
        """Close steerings often share one setting of the phase shifters. Where that alone decides the
        estimate, the first of them stands for all."""
        targets = self.over.nearest(self.antenna, targets)
        if self._goes_by_setting:
            is_new = np.zeros(len(targets), bool)
            for i, weights in enumerate(self.beamformer.weights(targets)):
                is_new[i] = (setting := weights.tobytes()) not in self._seen_settings
                self._seen_settings.add(setting)
            targets = targets[is_new]
        self.estimate(targets, screens)

    @cached_property
    def _goes_by_setting(self) -> bool:
        """Whether a plane's estimate depends on the phase shifters' setting alone, and not on which
        of the steerings that give it was asked for."""
        screen, antenna = self.screens[0], self.antenna
        is_level = isinstance(screen, PlaneScreen) and screen.metric == "sll_db"
        has_plain_beam = not (antenna.has_ripple or antenna.beam or antenna.subarrays)
        is_stepped = bool(self.beamformer.phase_bits) and not antenna.true_delay
        return is_level and has_plain_beam and is_stepped
