"""The body of a method's page: title, headline metrics, pattern, taper and efficiencies."""

from collections.abc import Callable, Sequence

import streamlit as st

from pages.ui import actions, blocks, web
from pages.ui.headline import headline
from pages.ui.solving import plain, solve_or_explain, watched
from pages.ui.state import Draft
from synthesis import Result
from synthesis.figures.pattern import View, pattern_figure, taper_figure
from synthesis.studies.blocks import Series
from synthesis.studies.summary import chosen_text, efficiency_table

Overlay = Callable[[Result], Sequence[Series]]
VIEWS: list[View] = ["Angle", "Polar", "u"]
HEIGHT = 350


def _nothing(_: Result) -> Sequence[Series]:
    return ()


def live_design(
    draft: Draft, title: str, *, over_pattern: Overlay = _nothing, over_taper: Overlay = _nothing
) -> Result:
    """Solve the draft and show it. The page stops here if there is nothing to show."""
    top = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    top.title(title, anchor=False, width="stretch")
    with st.container(gap=None):
        result, current = solve_or_explain(draft)
    if result is None:
        st.stop()

    # The charts go first, although they stand second: the eye follows them during a drag.
    metrics = st.container(gap=None)
    _line_views(draft, result, over_pattern, over_taper)
    with metrics, watched():
        headline(result)
    with top:
        actions.buttons(draft, result)
    with st.container(gap="xsmall"):
        for sentence in result.warnings if current else ():
            st.warning(plain(sentence), icon=":material/warning:")
        blocks.table(efficiency_table(result))
    return result


def _line_views(draft: Draft, result: Result, over_pattern: Overlay, over_taper: Overlay) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left.container(gap=None):
        view = view_switch(draft, "Pattern", VIEWS)
        figure = pattern_figure(result, view, over_pattern(result))
        web.chart(figure, draft.key("pattern"), "Pattern", height=HEIGHT, view=view, paces=True)
    with right.container(gap=None):
        st.html(f'<div class="ml-bar"><b>Current taper</b> {chosen_text(result)}</div>')
        web.chart(
            taper_figure(result, over_taper(result)),
            draft.key("taper"),
            "Current taper",
            height=HEIGHT,
        )


def view_switch(draft: Draft, title: str, views: Sequence[View]) -> View:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html(f"<b>{title}</b>", width="content")
        key = draft.key(f"view-{title}-{len(views)}")
        return st.segmented_control(
            title, views, default=views[0], required=True, key=key, label_visibility="collapsed"
        )
