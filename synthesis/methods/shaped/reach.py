"""What can be held, where the shape that was asked for cannot."""

from dataclasses import replace
from typing import NamedTuple

from synthesis.analysis.beams.shape import Shape
from synthesis.analysis.regions import Sector
from synthesis.errors import DesignError
from synthesis.methods.shaped.columns import Columns
from synthesis.methods.shaped.search import Search
from synthesis.methods.shaped.template import Template, Verdict
from synthesis.progress import must_stop
from synthesis.quantities import field_db, round_down, round_up
from synthesis.solvers.bisection import bisected

MOST_RIPPLE_DB = 20.0


class Asked(NamedTuple):
    shape: Shape
    ripple_db: float
    nulls: tuple[Sector, ...]
    steps: tuple[Sector, ...]

    def template(self, columns: Columns) -> Template:
        extent = max(columns.spacing * len(columns.all_places), 2)
        return Template.of(self.shape, self.ripple_db, self.nulls, self.steps, extent)


def out_of_reach(asked: Asked, search: Search, easiest: Verdict) -> DesignError:
    """Name the ripple that can be held, and the transition, where a wider one would do."""
    cures, ripple = [], round_up(-1.02 * field_db(easiest.trough) + 0.01, 2)
    if ripple <= MOST_RIPPLE_DB and asked.template(search.columns).for_least_ripple.holds(easiest):
        cures.append(f"a ripple of {ripple:g} dB")
    if asked.steps and (transition := _transition_that_holds(asked, search)):
        cures.append(f"a transition of {transition:g}°")
    key, what = "ripple_db", ""
    if asked.steps or asked.nulls:
        key, what = ("mask", " under this mask") if asked.steps else ("nulls", " with these nulls")
    cure = f"They do with {', or with '.join(cures)}."
    if not cures:
        cure = "Ask for less, or use more elements or a lower efficiency floor."
    found = "hold" if search.is_proven else "were found that hold"
    return DesignError(
        f"method.{key}", f"no weights {found} a ripple of {asked.ripple_db:g} dB{what}. {cure}"
    )


def _transition_that_holds(asked: Asked, search: Search) -> float | None:
    shape = asked.shape

    def holds(transition_deg: float) -> bool:
        wider = asked._replace(shape=replace(shape, transition_deg=transition_deg))
        template = wider.template(search.columns)
        verdict = search.best(template.for_least_ripple).verdict
        return template.holds(verdict._replace(trough=0.998 * verdict.trough))

    # Wider than this, a transition would swallow one of the mask's sectors.
    room = min(max(shape.from_deg - s.from_deg, s.to_deg - shape.to_deg) for s in asked.steps)
    narrow, most = shape.transition_deg, round_down(room - 0.1, 1)
    while not holds(wide := min(round_up(1.5 * narrow, 1), most)):
        if wide >= most or must_stop():
            return None
        narrow = wide
    within = max(0.1001, 0.03 * narrow)
    wide = bisected(holds, narrow, wide, within, middle=lambda a, b: round((a + b) / 2, 1))
    return wide if wide > shape.transition_deg else None
