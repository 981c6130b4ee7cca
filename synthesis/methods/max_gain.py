"""The strongest beam that holds the requirement.

It generalises the papers on maximum directivity and on aperture efficiency: their flat sidelobe level
becomes any masks and widths, over a scan volume and band, on any array.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import BLIND, Antenna
from synthesis.analysis.metrics import Measurement, efficiencies
from synthesis.analysis.pattern import steered
from synthesis.arrays.channels import ChannelArray
from synthesis.arrays.layout import Layout
from synthesis.errors import DesignError
from synthesis.keys.controls import Choice
from synthesis.methods.base.method import Method, Synthesis
from synthesis.notation import percent
from synthesis.quantities import ComplexArray, Json, round_up, squared
from synthesis.solvers.free_weights import best_free_weights
from synthesis.solvers.gain.ceilings import ceiling_kind
from synthesis.solvers.gain.operator_cuts import refuse_too_many
from synthesis.solvers.gain.program import Goal
from synthesis.solvers.gain.search import Round
from synthesis.solvers.gain.strongest import strongest_beam
from synthesis.solvers.objectives import MostDirective, MostEfficient
from synthesis.solvers.problem import Problem
from synthesis.spec.limits import Limit
from synthesis.spec.measurands import SIDELOBE_LEVEL, Metric
from synthesis.spec.worst_case import WorstCase

LEAST_EFFICIENCY = 0.1
"""Unless the requirement names one. Weights that hold a mask only under it are superdirective."""

_LIMIT = Choice(
    "What limits the gain",
    "**Total power** gives the highest taper efficiency, which suits a receiver. **Each channel** gives "
    "the strongest field when no amplifier may pass its rating, which suits a transmitter.",
    options={"total": "Total power", "channel": "Each channel"},
)

_TAPER_EFFICIENCY = Metric("taper_efficiency")
_QUICK_ELEMENTS = 300


class MaxGain(Method):
    kind: Literal["max_gain"]
    title = "Most gain"
    pages = ("max_gain",)
    optimises = sees_true_array = takes_requirement = True
    is_rival = False
    most_elements = limits.OPERATOR_ELEMENTS["lattice"]
    limit: Annotated[Literal["total", "channel"], _LIMIT] = "total"

    def synthesise(self, problem: Problem) -> Synthesis:
        antenna, spec = problem.antenna, problem.spec
        self.refuse_size(antenna)
        if antenna.is_blind:
            raise DesignError("steer.theta_deg", BLIND)
        # A back-off costs a receiver nothing, so for it a mask of power leaves the taper alone.
        held = [
            limit
            for limit in spec.limits
            if ceiling_kind(limit, antenna)
            and (self.limit == "channel" or not limit.measurand.is_of_power)
        ]
        floor = spec.lowest_bound(_TAPER_EFFICIENCY)
        best = float(np.mean(squared(antenna.response[0] * antenna.layout.live)))
        share = min(max(floor / best, 1e-6), 1) if floor else LEAST_EFFICIENCY
        goal = Goal.CHANNEL_POWER if self.limit == "channel" else Goal.TOTAL_POWER
        found = strongest_beam(problem, held, goal, share * (1 + 1e-4) if share < 0.99 else share)
        if found.conflict.fields and (around := self._around_failures(problem, held)):
            return around
        details: Json = {self._bound_key: self._bound(problem, held, found)}
        reached = efficiencies(steered(antenna, found.taper))[0]
        notes = tuple(_conflict_texts(held, found, share * best, reached))
        return Synthesis(_tidied(found.taper), details, notes)

    def _around_failures(self, problem: Problem, held: list[Limit]) -> Synthesis | None:
        """A gap sets a floor under the sidelobes, which only a part of the array is free of. The
        tapers for a flat level search those parts, so theirs is taken if it holds every limit."""
        antenna, spec = problem.antenna, problem.spec
        if not (antenna.layout.failed and (sll_db := spec.lowest_bound(SIDELOBE_LEVEL))):
            return None
        objective = MostEfficient if self.limit == "channel" else MostDirective
        flat = replace(Problem.on_envelope(antenna, replace(spec, limits=())), is_trial=True)
        try:
            taper = best_free_weights(
                flat, sll_db + problem.relief_db, objective, real=self.limit == "channel"
            )
        except DesignError:
            return None
        synthesis = Synthesis(taper, {self._bound_key: None})
        worst_case = WorstCase(antenna, synthesis.beamformer(antenna), spec.operating_range)
        checked = replace(spec, limits=(*held, *spec.on(_TAPER_EFFICIENCY)))
        return synthesis if all(check.passed for check in worst_case.verify(checked)) else None

    @property
    def _bound_key(self) -> str:
        return "aperture_efficiency_bound" if self.limit == "channel" else "taper_efficiency_bound"

    def _bound(self, problem: Problem, held: list[Limit], found: Round) -> float | None:
        """Only masks in dB make a convex problem. Any other ceiling moves with the weights."""
        is_convex = all(limit.mask and limit.mask.unit == "dB" for limit in held)
        is_exact = problem.antenna.array.shared_element or not problem.spec.operating_range
        is_exact = is_exact and not isinstance(problem.antenna.array, ChannelArray)
        if found.miss_db or problem.relief_db or not (is_convex and is_exact):
            return None
        taper, power_loss = efficiencies(steered(problem.antenna, found.taper))
        own = taper * power_loss if self.limit == "channel" else taper
        return min(own * max(found.level / found.lower_bound, 1) ** 2, 1.0)

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        backoff_db = measured.pattern.antenna.power.backoff_db
        if not (backoff_db > 0.005 and self.limit == "total"):
            return synthesis
        note = (
            f"The channels are backed off by {backoff_db:.2f} dB to hold the EIRP under its mask. For a "
            "transmitter, limit each channel instead, and the taper is shaped for the most EIRP allowed."
        )
        return replace(synthesis, notes=(*synthesis.notes, note))

    def may_search_steps(self, antenna: Antenna) -> bool:
        """The discrete search would give gain away for a sidelobe level that nobody asked for."""
        return False

    def refuse_size(self, antenna: Antenna) -> None:
        super().refuse_size(antenna)
        refuse_too_many(antenna, self.kind)

    def carries_over(self, layout: Layout) -> bool:
        widest = limits.OPTIMISED_APERTURE[len(layout.spanned_axes[:2])]
        return len(layout) <= _QUICK_ELEMENTS and layout.span.max() <= widest


def _tidied(taper: ComplexArray) -> ComplexArray:
    """With no phases that are only a solver's rounding."""
    return taper.real + 0j if np.abs(taper.imag).max() < 1e-6 * np.abs(taper).max() else taper


def _name(limit: Limit) -> str:
    return (
        limit.mask.name
        if limit.mask
        else f"the {limit.quantity.label.lower()} of {limit.bound_text}"
    )


def _conflict_texts(held: list[Limit], found: Round, least: float, reached: float) -> Iterator[str]:
    """``least`` is the taper efficiency that was allowed, and ``reached`` that of the weights."""
    conflict, floor = found.conflict, f" at a taper efficiency of {percent(least)} or more"
    if conflict.is_too_narrow:
        widths = " and ".join(_name(limit) for limit in held if limit.quantity.unit == "°")
        yield (
            f"No weights were found that give {widths}{floor}: the aperture is too small. "
            "These weights are for the other limits alone."
        )
    if names := [_name(limit) for limit in held if limit.field in conflict.fields]:
        together = " together" if len(names) > 1 else ""
        yield (
            f"No weights were found that hold {' and '.join(names)}{together}"
            f"{floor if reached < 1.2 * least else ''}. These are the strongest that come "
            f"nearest, which takes levels that are {round_up(found.miss_db, 1):g} dB higher."
        )
