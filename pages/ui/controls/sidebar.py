"""The frame of every page's sidebar, and the sections that go in it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial

import streamlit as st

from pages.ui.controls.form import PageForm
from pages.ui.controls.presets import presets
from pages.ui.controls.widgets import select
from pages.ui.session.drafts import Draft
from pages.ui.session.routes import arrays_on, methods_on
from synthesis.design.array_kinds import ARRAYS, ELEMENTS
from synthesis.design.element_kinds import ELEMENT_KINDS
from synthesis.keys.controls import Slider
from synthesis.keys.kinds import Kind
from synthesis.methods import METHODS
from synthesis.quantities import Json

_THETA = Slider("Steering, θ₀ (°)", "From broadside; ±90 is endfire.", -90, 90, 1, 0)
_PHI = Slider("Steering plane, φ₀ (°)", "From x toward y; also the cut.", -180, 180, 1, 0)


@contextmanager
def sidebar(
    draft: Draft,
    examples: Mapping[str, Json] | None = None,
    *,
    symbol: str = "L",
    may_size: bool = False,
) -> Iterator["Sidebar"]:
    """The presets on top, and then what the page draws. ``symbol`` is its paper's for a line's count."""
    with st.sidebar:
        top = st.container() if examples else None
        yield Sidebar(draft, may_size=may_size, renamed={ELEMENTS.label: f"Elements, {symbol}"})
        if top and examples:
            with top:  # last, when it is known whether the design still equals one
                presets(draft, examples)


class Sidebar(PageForm):
    def choose_method(self, label: str = "Method") -> None:
        self._choose("method", label, methods_on(self.draft.page))

    def switch_method(self, label: str) -> None:
        """The same between methods that share most keys, which keep their values."""

        def changed(kind: str) -> None:
            shared = self.get("method").items()
            kept = {key: value for key, value in shared if key in METHODS[kind].model_fields}
            self.set("method", kept | {"kind": kind})

        titles = {name: kind.title for name, kind in methods_on(self.draft.page).items()}
        self.mode(label, self.get("method.kind"), titles, changed)

    def method(self) -> None:
        self._controls(METHODS[self.get("method.kind")])

    def method_folds(self) -> None:
        METHODS[self.get("method.kind")].folded_controls(self)

    def array(self) -> None:
        """The kind of array, where the page has several, and its controls."""
        if len(offered := arrays_on(self.draft.page)) > 1:
            self._choose("array", "Geometry", offered)
        kind = ARRAYS[self.get("array.kind")]
        self._controls(kind)
        kind.folded_controls(self)

    def steering_and_element(self) -> None:
        with st.expander("Steering and element"):
            self.show("steer.theta_deg", _THETA)
            # A line has no steering plane to choose, but one that was given as 180° is kept in view.
            if self.get("array.kind") == "linear" and abs(self.get("steer.phi_deg", 0)) != 180:
                self.set("steer.phi_deg", None)
            else:
                self.show("steer.phi_deg", _PHI)
            offered = {
                name: kind
                for name, kind in ELEMENT_KINDS.items()
                if not kind.is_imported or self.draft.has_had("element", name)
            }
            self._choose("element", "Element", offered, "The pattern of one element.")
            self._controls(ELEMENT_KINDS[self.get("element.kind")])

    def _controls(self, kind: type[Kind]) -> None:
        self.draft.labels |= kind.labels()
        kind.controls(self)

    def _choose(
        self, section: str, label: str, kinds: Mapping[str, type[Kind]], help: str | None = None
    ) -> None:
        """A change of kind clears the section, for the new kind's controls to fill."""
        draft, path = self.draft, f"{section}.kind"
        draft.labels[path] = draft.labels[section] = label
        current = draft.fill(path, next(iter(kinds)))
        titles = {name: kind.title for name, kind in kinds.items()}
        titles.setdefault(current, current)
        select(label, draft.key(path), current, titles, partial(draft.change_kind, section), help)
