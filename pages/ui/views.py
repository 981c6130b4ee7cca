"""The two charts of a design, with the switches between their views."""

from collections.abc import Sequence

import streamlit as st

from pages.ui import inputs, web
from pages.ui.inputs import Slider
from pages.ui.state import Draft
from synthesis import Result
from synthesis.figures.charts import chart_figure
from synthesis.figures.pattern import azimuth_figure, pattern_figure, taper_figure
from synthesis.figures.plane import plane_figure
from synthesis.figures.style import Figure
from synthesis.studies.blocks import Series
from synthesis.studies.feeds import feed_charts
from synthesis.studies.summary import chosen_text

HEIGHT = 350
CUT = Slider("cut", "Cut, turned from φ₀ by (°)", "", -90, 90, 1, 0)


def pattern_and_currents(
    draft: Draft,
    result: Result,
    over_pattern: Sequence[Series],
    over_taper: Sequence[Series],
    *,
    by_feed: bool,
) -> None:
    is_line = result.antenna.layout.is_line
    views = ["Angle", "Polar", "u"] if is_line else ["u-v map", "Cut", "Polar", "3D"]
    if getattr(result.design.method, "region", None) == "azimuth":
        views.insert(0, "Azimuth")
    feeds = [chart_figure(chart) for chart in feed_charts(result)] if by_feed else []
    views[:0] = ["Gain"] * by_feed
    left, right = st.columns([3, 2], gap="medium")
    with left.container(gap=None):
        view = _switch(draft, "Pattern", views)
        place = st.container()
        turned = 0.0
        if not is_line and view in ("Cut", "Polar"):
            turned = inputs.slider(Draft(f"{draft.page}-view", {}), CUT)
        figure = feeds[0] if view == "Gain" else _pattern(result, view, over_pattern, turned)
        with place:
            web.chart(figure, draft.key("pattern"), "Pattern", height=HEIGHT, view=view, paces=True)
    with right.container(gap=None):
        title = (
            f"Current taper {chosen_text(result)}" if is_line else f"Layout {chosen_text(result)}"
        )
        if is_line and not result.design.method.kind.startswith("min_"):
            st.html(f'<div class="ml-bar"><b>{title}</b></div>')
            view = "Taper"
        else:
            view = _switch(
                draft,
                "Currents" if is_line else title,
                ["Taper"] * is_line + ["Amplitude", "Phase"],
            )
        figure = taper_figure(result, over_taper) if view == "Taper" else plane_figure(result, view)
        if by_feed and view == "Taper":
            figure = feeds[1]
        web.chart(figure, draft.key("taper"), "Current taper", height=HEIGHT, view=view)


def _pattern(result: Result, view: str, overlay: Sequence[Series], turned: float) -> Figure:
    if view == "Azimuth":
        return azimuth_figure(result)
    if view in ("u-v map", "3D"):
        return plane_figure(result, view)
    return pattern_figure(
        result, view, overlay, result.antenna.phi_deg + turned if turned else None
    )


def _switch(draft: Draft, title: str, views: Sequence[str]) -> str:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f"<b>{title}</b>", width="content")
        key = draft.key(f"view-{views[0]}-{len(views)}")
        return st.segmented_control(
            title, views, default=views[0], required=True, key=key, label_visibility="collapsed"
        )
