"""The best weights for a template, by the solver that suits the array."""

from dataclasses import dataclass, replace

import numpy as np

from synthesis.methods.shaped.autocorrelation import best_even_line
from synthesis.methods.shaped.by_phase import best_phases
from synthesis.methods.shaped.columns import Columns
from synthesis.methods.shaped.fixed_phase import refined
from synthesis.methods.shaped.spectral_factor import most_even
from synthesis.methods.shaped.template import TOLERANCE, Candidate, Template
from synthesis.progress import must_stop
from synthesis.quantities import TAU, ComplexArray, squared

_PINS = 3


@dataclass(frozen=True, eq=False)
class Search:
    """``most_power`` bounds the sum of the squared weights, for a top of 1."""

    columns: Columns
    most_power: float
    phase_only: bool

    @property
    def is_proven(self) -> bool:
        return self.columns.is_ideal and not self.phase_only

    def holding(self, template: Template) -> Candidate:
        """The best weights that hold a template. Where none do, those of the least ripple."""
        if template.holds((found := self.best(template)).verdict):
            return found
        easiest = self.best(template.for_least_ripple)
        if not template.holds(easiest.verdict):
            return easiest
        return min(self.best(template, easiest.weights), easiest, key=template.rank)

    def best(self, template: Template, start: ComplexArray | None = None) -> Candidate:
        """A beam that needs less ripple than it may have would sink under the top of its band, which
        all the levels refer to. So it is then pinned to that top, where it is highest."""
        best = found = first = self._solved(template, start)
        for _ in range(_PINS):
            is_sunk = (
                found.verdict.top < 1 - TOLERANCE
                if found is first
                else found.verdict.top > 1 + TOLERANCE / 10
            )
            lies_in_band = found.verdict.trough > 0.99 * (template.lower or 0)
            if not (is_sunk and lies_in_band) or must_stop():
                break
            found = self._solved(replace(template, pinned=found.verdict.top_at), found.weights)
            best = min(found, best, key=template.rank)
        return best._replace(lower=first.lower)

    def _solved(self, template: Template, start: ComplexArray | None) -> Candidate:
        if self.phase_only:
            return best_phases(template, self.columns, start)
        if self.columns.is_ideal:
            return best_even_line(template, self.columns, self.most_power)
        if start is not None:
            return refined(template, self.columns, self.most_power, start)
        ideal = best_even_line(template, self.columns, self.most_power).weights
        even = most_even(ideal)[0]
        # Gaps and coupling cost less at one end than at the other, so the reverse is tried too.
        starts = (self._fitted(template, weights) for weights in (even, even[::-1].conj()))
        return min(
            (refined(template, self.columns, self.most_power, s) for s in starts), key=template.rank
        )

    def _fitted(self, template: Template, ideal: ComplexArray) -> ComplexArray:
        """The weights whose true field is nearest to that of an ideal even line's."""
        columns, sine = self.columns, template.outline(3).sine
        places = columns.all_places[0] + columns.spacing * np.arange(len(ideal))
        fields = columns.fields(sine)
        # What the ports share, once their places are taken out, is the typical element.
        typical = (fields * np.exp(-1j * TAU * np.outer(sine, columns.places))[:, None]).mean(
            axis=2
        )
        wanted = typical * (np.exp(1j * TAU * np.outer(sine, places)) @ ideal)[:, None]
        rows = fields.reshape(-1, fields.shape[2])
        ridge = 1e-4 * squared(rows).sum(axis=0).mean() * np.eye(rows.shape[1])
        return np.linalg.solve(rows.conj().T @ rows + ridge, rows.conj().T @ wanted.ravel())
