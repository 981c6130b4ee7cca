"""The lowest sidelobes for a half-power width.

The field is held to half power at two points of the cut, and the level beyond the main lobe. Where
that lobe ends is the one choice that is not convex. An end that is too near presses on the flank,
and one that is too far hides a sidelobe, so it is moved until neither happens.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from synthesis.analysis.dolph import dolph_half_power_radius, dolph_radius
from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.pattern import steered
from synthesis.analysis.regions import Bound, cut_arc
from synthesis.analysis.spans import offset_of
from synthesis.analysis.visible.base import NOISE
from synthesis.errors import DesignError
from synthesis.methods.convex.problem import LevelProblem, Optimum, ProportionedProblem
from synthesis.progress import checkpoint, must_stop
from synthesis.quantities import ComplexArray, FloatArray, power_db, round_up
from synthesis.solvers.bisection import bisected

_HALF = math.sqrt(0.5) * (1 - 5e-5)
"""A little under half power, so that rounding cannot leave the beam too wide."""
_MOST_ENDS = 6
_SAME_DB = 0.03


@dataclass(frozen=True)
class HalfPowerProblem(ProportionedProblem):
    """The field is also held to ``half`` of the target's at two points that are ``hpbw_deg`` apart."""

    hpbw_deg: float = 0.0
    half: float = _HALF

    @property
    def half_power_deg(self) -> list[float]:
        """Two angles that lie as far from the target in u, or one where the beam reaches the horizon."""
        theta, half = self.antenna.theta_deg, self.hpbw_deg / 2
        if self.antenna.visible.cut_deg > 90:
            return [theta - half, theta + half]
        sine = math.sin(math.radians(theta)) / math.cos(math.radians(min(half, 89.99)))
        centre = math.degrees(math.asin(min(max(sine, -1), 1)))
        if abs(centre) + half <= 90:
            return [centre - half, centre + half]
        return [
            math.copysign(1, theta) * (90 - half * (1 if self.antenna.array.radiates_behind else 2))
        ]

    def width_bounds(self, *, fixed: bool) -> list[Bound]:
        return [
            Bound(cut_arc(self.antenna, angle, angle), self.half, fixed)
            for angle in self.half_power_deg
        ]

    def field_at_half_power(self, taper: ComplexArray) -> float:
        pattern = steered(self.antenna, taper)
        return math.sqrt(pattern.on_cut(np.radians(self.half_power_deg)).max() / pattern.on_target)

    def is_narrow_enough(self, taper: ComplexArray) -> bool:
        return self.field_at_half_power(taper) ** 2 <= 0.5

    def half_width_at(self, times: float) -> float:
        """The half-width that is so many times as far out as the half-power points."""
        theta = abs(self.antenna.theta_deg)
        inner = max(
            theta - math.copysign(1, self.antenna.theta_deg) * a for a in self.half_power_deg
        )
        if self.antenna.visible.cut_deg > 90:
            return min(times * inner, self.widest_deg)
        sine = max(math.sin(math.radians(theta)) - times * offset_of(self.antenna, inner), -1)
        return min(theta - math.degrees(math.asin(sine)), self.widest_deg)


def _end_over_half_power(sll_db: float) -> float:
    """A little past Dolph's first null, against his half-power point."""
    sll_db = min(max(sll_db, -130), -6)
    return math.hypot(dolph_radius(sll_db), 0.6) / dolph_half_power_radius(sll_db)


def _refuse_unreachable(convex: HalfPowerProblem) -> None:
    def holds(hpbw_deg: float) -> bool:
        wider = replace(convex, hpbw_deg=hpbw_deg)
        points, theta = wider.half_power_deg, wider.antenna.theta_deg
        if min(math.copysign(1, theta) * angle for angle in points) >= abs(theta):
            return False  # a beam on the horizon that would end before it reaches the target
        even = steered(wider.antenna, wider.antenna.layout.live + 0.0)
        if even.on_cut(np.radians(points)).max() < _HALF**2 * even.on_target:
            return True
        return wider.solve(wider.width_bounds(fixed=False), 0.5, decide=0.99).level < 0.99

    if holds(narrow := convex.hpbw_deg) or must_stop():
        return
    wide = 180.0
    if not holds(wide):
        raise DesignError(
            "method.hpbw_deg", "this array's beam has no half-power points on the cut."
        )
    logarithms = math.log(narrow), math.log(wide), math.log(1.02)
    wide = math.exp(bisected(lambda width: holds(math.exp(width)), *logarithms))
    raise DesignError(
        "method.hpbw_deg",
        f"this aperture has no beam so narrow at an efficiency of {convex.min_efficiency:g}. "
        f"Use {round_up(wide, 2 - int(wide >= 10)):g}° or more, or a larger array.",
    )


def lowest_for_width(
    convex: HalfPowerProblem, lowest: Callable[[LevelProblem, float], Optimum]
) -> Optimum:
    """``lowest`` solves the problem for one end of the main lobe."""
    _refuse_unreachable(convex)
    antenna, levels = convex.antenna, np.arange(-130.0, -5)
    offset = antenna.visible.on_cut(np.radians(convex.half_power_deg)) - antenna.target
    radii = [dolph_half_power_radius(level) for level in levels[::-1]]
    times = _end_over_half_power(
        float(np.interp(antenna.layout.beam_radius(offset).max(), radii, levels[::-1]))
    )
    near, far, found = 1.0, math.inf, list[tuple[float, int, Optimum]]()
    for _ in range(_MOST_ENDS):
        checkpoint("Finding where the main lobe ends")
        width = convex.half_width_at(times)
        optimum = lowest(convex, width)
        hidden, pressed, level = _examined(convex, optimum)
        found.append((level, len(found), optimum))
        if hidden:
            far = times
        elif pressed and width < convex.widest_deg:
            near = times
        else:
            break
        if must_stop() or far < 1.03 * near:
            break
        guess = times * (0.85 if hidden else 1.2)
        times = guess if near < guess < far else (near + far) / 2
    best = min(found)[-1]
    reached = convex.field_at_half_power(best.taper)
    if reached**2 > 0.5:  # where the floor binds, the solver can use up the margin
        return lowest(replace(convex, half=_HALF * (_HALF / reached) ** 2), best.half_width_deg)
    return best


def _examined(convex: HalfPowerProblem, optimum: Optimum) -> tuple[bool, bool, float]:
    """Whether a lobe is hidden, whether the flank is pressed, and the level in dB with any hidden lobe."""
    antenna, width = convex.antenna, optimum.half_width_deg
    pattern, target = steered(antenna, optimum.taper), antenna.target
    tops = [
        region.tops(pattern)
        for region in convex.sidelobe_regions(width)
        if region.antenna is antenna
    ]
    if not tops:
        return False, False, 0.0
    points, powers = np.vstack([own for own, _ in tops]), np.concatenate([own for _, own in tops])
    held = max(float(powers.max(initial=0)), NOISE * pattern.on_target)

    def radii(places: FloatArray) -> FloatArray:
        return antenna.layout.beam_radius(places - target)

    end = radii(
        antenna.visible.on_cut(
            np.radians(antenna.theta_deg - math.copysign(width, antenna.theta_deg))
        )
    )
    lobes = all_lobes(pattern)
    inside = (radii(lobes.sidelobes) < end) & convex.is_whole
    highest = max(float(lobes.powers[inside].max(initial=0)), held)
    loaded = points[(powers > 0.98 * held) & (radii(points) < 1.001 * end)]
    is_pressed = (
        len(loaded)
        and (pattern.power(loaded + 0.003 * (target - loaded)) > pattern.power(loaded)).any()
    )
    return (
        power_db(highest / held) > _SAME_DB,
        bool(is_pressed),
        power_db(highest / pattern.on_target),
    )
