"""A search over the hardware's steps that wins back the sidelobe level that rounding loses.

It descends on a soft maximum of the sidelobes, from several roundings and from kicks of the best.
Then it polishes the best on a sharp one. Samples only rank: what is kept has been measured.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from synthesis.analysis.metrics import Measurement
from synthesis.analysis.pattern import Pattern
from synthesis.hardware.quantisation_goals import Constraints, Goal, goal_for
from synthesis.hardware.step_moves import promising_sets
from synthesis.hardware.step_samples import SampledPorts, sizes
from synthesis.hardware.step_settings import Setting, Settings
from synthesis.hardware.steps import Steps
from synthesis.progress import budget, checkpoint, must_stop
from synthesis.quantities import SLACK_DB, ComplexArray, FloatArray, IntArray

SEARCH_WORK = 10.0


class _Stage(NamedTuple):
    """One stage of the discrete search: its share of the rounds, how sharp a maximum proposes its
    moves, and the power of 2 whose norm judges them."""

    share: float
    sharpness: float
    squarings: int


_EXPLORE = _Stage(0.78, 18, 4)
_POLISH = _Stage(0.22, 70, 7)

_EFFORT = ((24, 80), (1, 1.7))
"""More moves have more minima. From the first count to the second, the rounds grow by these factors."""

_WATCHED = 160
"""Moves are proposed on this many of the highest samples, and judged on all."""

_BETTER = 0.001
"""A gain under 0.005 dB is not worth another round."""

_KICK_EVERY = 3
_SURE_AFTER = 4
"""A minimum that so many fresh starts end in is taken to be the best there is."""

_MEASURED = (0, 1, 3, 7, 14, 22, 32, 44, 58, 80)
"""The ranks of the records to measure, until one keeps what it must. Neighbours fail alike."""

_TIGHTER = 1.003
"""The guards close in by this much when a setting that held them proves not to keep the beam."""

_UNSEEN_DB = 1.0
"""A level this far over the samples' is a lobe that they cannot see, such as a split beam's."""

_WITHIN_REACH_DB = 5.0
"""The most that a sidelobe level gains by leaving the beam's flanks free."""


def optimised_weights(
    ideal: Pattern, steps: Steps, constraints: Constraints, phase_groups: IntArray | None
) -> ComplexArray:
    """Weights on the steps that come nearest to their goal, and are never worse than the nearest ones.

    The flanks beyond a half-width give way where a required sidelobe level is met only without them.
    """

    def miss_db(found: Measurement) -> float:
        required_db = constraints.level_db
        return 0.0 if required_db is None else found.lobes.level_db - required_db

    best = _best_setting(ideal, steps, constraints, phase_groups)
    if constraints.beyond and SLACK_DB < miss_db(best) < _WITHIN_REACH_DB:
        freer = _best_setting(ideal, steps, constraints._replace(beyond=()), phase_groups)
        best = freer if miss_db(freer) <= SLACK_DB else best
    return best.pattern.weights + 0j


def _best_setting(
    ideal: Pattern, steps: Steps, constraints: Constraints, phase_groups: IntArray | None
) -> Measurement:
    nearest = constraints.measure(Pattern(ideal.antenna, steps.nearest(ideal.weights + 0j)))
    goal = goal_for(ideal, nearest, constraints)
    settings = Settings(ideal.weights + 0j, steps, phase_groups)
    if goal.is_met(goal.rank(nearest)) or not settings.has_choice:
        return nearest
    with budget(SEARCH_WORK, shared=True):
        return _Search(goal, settings).run()


class _Search:
    def __init__(self, goal: Goal, settings: Settings) -> None:
        goal.sample()
        self.goal, self.settings, self.random = goal, settings, np.random.default_rng(0)
        self.ports = SampledPorts(goal.antenna.array, goal.points, goal.gain)
        self.best, self.rank = goal.nearest, goal.rank(goal.nearest)
        self.effort = goal.rounds * float(np.interp(settings.moves, *_EFFORT))
        self.records: dict[float, Setting] = {}
        """Settings by the level that their samples show."""
        self.rounds, self.last_round, self.enough = 0, 0.0, goal.level_db * math.log(10) / 10 + 0.02

    def run(self) -> Measurement:
        """The effort is fixed, so that a run repeats."""
        if len(self.goal.points) > self.goal.fixed:
            minima = self._descents(_EXPLORE, self._roundings())
            if not self.goal.is_met(self.rank):
                self._polish(minima)
        return self.best

    def _polish(self, minima: dict[float, Setting]) -> None:
        leader = self._measure_records(1)
        self.ports.add(self.goal.missed_tops(self.best))
        self.records.clear()
        leaders = [leader, *(minima[cost] for cost in sorted(minima)[:2])]
        self._descents(_POLISH, filter(None, leaders))
        self._measure_records(2)

    def _roundings(self) -> Iterator[Setting | None]:
        yield self.settings.nearest()
        for start in count(2):
            is_kick = start % _KICK_EVERY == 0
            yield (
                None
                if is_kick
                else self.settings.drawn(self.random, may_deepen=self.goal.covers_the_view)
            )

    def _descents(self, stage: _Stage, starts: Iterator[Setting | None]) -> dict[float, Setting]:
        """The minima by their costs. Where there is no start, the best of them is kicked."""
        self.last_round = self.rounds + stage.share * self.effort
        minima, costs = dict[float, Setting](), list[float]()
        while not self._is_over() and costs.count(min(minima, default=0)) < _SURE_AFTER:
            start = next(starts, None)
            cost, found = self._descend(
                stage, start or self.settings.kicked(self.random, minima[min(minima)])
            )
            minima[cost] = found
            if start or stage is _POLISH:
                costs.append(cost)
        return minima

    def _is_over(self) -> bool:
        return self.rounds >= self.last_round or self.goal.is_met(self.rank) or must_stop()

    def _descend(self, stage: _Stage, setting: Setting) -> tuple[float, Setting]:
        weights = self.settings.rough_weights(setting)
        field = self.ports.field(weights)
        heights = sizes(field)
        cost = self.goal.costs(heights[None], stage.squarings)[0][0]
        while not self._is_over():
            self.rounds += 1
            checkpoint("Searching the hardware's steps", min(self.rounds / self.effort, 1))
            if not len(sets := self._proposals(stage, setting, weights, field, heights)):
                break
            settings = self.settings.moved(setting, sets)
            tried = self.settings.rough_weights(settings)
            fields = self.ports.fields_near(tried, weights, field)
            rows = sizes(fields)
            costs, peaks = self.goal.costs(rows, stage.squarings)
            self._record(float(peaks.min()), settings.row(int(peaks.argmin())))
            if costs[i := int(costs.argmin())] > cost - _BETTER:
                break
            cost, setting, weights, field, heights = (
                costs[i],
                settings.row(i),
                tried[i],
                fields[i],
                rows[i],
            )
        return round(float(cost), 4), setting

    def _proposals(
        self,
        stage: _Stage,
        setting: Setting,
        weights: ComplexArray,
        field: ComplexArray,
        heights: FloatArray,
    ) -> IntArray:
        watched, fixed = np.arange(len(heights)), self.goal.fixed
        if len(heights) > fixed + _WATCHED:
            highest = fixed + heights[fixed:].argpartition(-_WATCHED)[-_WATCHED:]
            watched = np.concatenate([watched[:fixed], highest])
        fields = self.settings.after_each_move(
            field.take(watched, 1), self.ports.parts(weights, watched)
        )
        return promising_sets(
            self.goal.ratios(sizes(fields)), stage.sharpness, self.settings.allowed(setting)
        )

    def _record(self, peak: float, setting: Setting) -> None:
        """A setting that may meet the level is measured at once, since that would end the search."""
        self.records[round(peak, 4)] = setting
        if peak < self.enough:
            self.enough = peak - 10 * _BETTER
            self._is_sound(peak, setting)

    def _measure_records(self, wanted: int) -> Setting | None:
        """Measure the best records until so many are sound. Returns the first of those."""
        peaks, sound = sorted(self.records), list[Setting]()
        for peak in (peaks[rank] for rank in _MEASURED if rank < len(peaks)):
            if len(sound) == wanted or self.goal.is_met(self.rank):
                break
            if self._is_sound(peak, self.records[peak]):
                sound.append(self.records[peak])
        return sound[0] if sound else None

    def _is_sound(self, peak: float, setting: Setting) -> bool:
        """Measure it and keep the better. It is sound if it keeps what it must, at the level foreseen."""
        pattern = Pattern(self.goal.antenna, self.settings.weights(setting))
        found = self.goal.constraints.measure(pattern)
        if (rank := self.goal.rank(found)) < self.rank:
            self.best, self.rank = found, rank
        if rank[0] > self.rank[0]:
            self.ports.scale(self.goal.guards, _TIGHTER)
        return rank[0] <= self.rank[0] and rank[1] < peak * 10 / math.log(10) + _UNSEEN_DB
