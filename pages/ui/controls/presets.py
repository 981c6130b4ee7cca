"""The box of a paper's examples."""

from collections.abc import Mapping

import streamlit as st

from pages.ui.controls.widgets import bound
from pages.ui.session.drafts import Draft
from synthesis.quantities import Json


def presets(draft: Draft, examples: Mapping[str, Json]) -> None:
    """The paper's examples. The box names one for as long as the design still equals it."""
    chosen = st.session_state.get(draft.key("preset-name"), next(iter(examples)))
    pinned = _pinned(examples[chosen])
    untouched = not draft.get("array.failed") and all(
        draft.get(path, 0) == value for path, value in pinned.items()
    )

    def load(name: str | None) -> None:
        if name:
            hertz = draft.get("frequency_hz")
            draft.replace(examples[name])
            draft.set("frequency_hz", hertz)
            st.session_state[draft.key("preset-name")] = name

    shown = chosen if untouched else None
    bound(
        st.selectbox,
        "Preset",
        draft.key("preset"),
        shown,
        load,
        options=list(examples),
        placeholder="Your own design",
    )


def _pinned(design: Json) -> Json:
    sections = {name: part for name, part in design.items() if isinstance(part, dict)}
    values = {
        f"{name}.{key}": value for name, part in sections.items() for key, value in part.items()
    }
    return {"steer.theta_deg": 0} | values
