"""The two charts of a design, with the switches between their views."""

import json
from collections.abc import Sequence

import streamlit as st

from pages.ui import frames, inputs, web
from pages.ui.inputs import Slider
from pages.ui.preview import MOST_BYTES
from pages.ui.state import Draft
from synthesis import Result
from synthesis.studies.summary import chosen_text

HEIGHT = 350
CUT = Slider("cut", "Cut, turned from φ₀ by (°)", "", -90, 90, 1, 0)


def pattern_and_currents(draft: Draft, result: Result, *, previews: bool) -> None:
    """With ``previews``, the browser is told how to fetch frames by itself during a drag."""
    is_line = result.antenna.layout.is_line
    left, right = st.columns([3, 2], gap="medium")
    with left:
        pattern_view, place, turned = (
            _switch(draft, "Pattern", frames.pattern_views(draft.page, result)),
            st.container(),
            0.0,
        )
        if not is_line and pattern_view in ("Cut", "Polar"):
            turned = inputs.slider(Draft(f"{draft.page}-view", {}), CUT)
    with right:
        title = f"{'Current taper' if is_line else 'Layout'} {chosen_text(result)}"
        views = frames.Views(
            pattern_view, _switch(draft, title, frames.current_views(result)), turned
        )

    figures = frames.figures(draft.page, result, views)
    request = json.dumps({"page": draft.page, "design": draft.design, "views": views})
    live = request if previews and len(request) < MOST_BYTES / 2 else None
    with place:
        web.chart(
            figures["pattern"],
            draft.key("pattern"),
            "Pattern",
            height=HEIGHT,
            view=views.pattern,
            slot="pattern",
            live=live,
            paces=True,
        )
    with right:
        web.chart(
            figures["taper"],
            draft.key("taper"),
            "Current taper",
            height=HEIGHT,
            view=views.currents,
            slot="taper",
        )


def _switch(draft: Draft, title: str, views: Sequence[str]) -> str:
    heading = f'<b class="ml-bar">{title}</b>'
    if len(views) == 1:
        st.html(heading)
        return views[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(heading, width="content")
        key = draft.key(f"view-{views[0]}-{len(views)}")
        return st.segmented_control(
            "View", views, default=views[0], required=True, key=key, label_visibility="collapsed"
        )
