"""The body of a method's page: title, headline metrics, pattern, taper and efficiencies."""

from collections.abc import Callable, Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.ui import actions, blocks, keeping, views
from pages.ui.headline import headline
from pages.ui.solving import plain, solve_or_explain, watched
from pages.ui.state import Draft
from synthesis import Result
from synthesis.studies.blocks import Series, Table
from synthesis.studies.feeds import feeds_table
from synthesis.studies.summary import efficiency_table

Overlay = Callable[[Result], Sequence[Series]]


def _nothing(_: Result) -> Sequence[Series]:
    return ()


def title_row(title: str) -> DeltaGenerator:
    """The page's title, in a row that its buttons then join."""
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="title-row")
    row.title(title, anchor=False, width="stretch")
    return row


def live_design(
    draft: Draft,
    title: str,
    *,
    over_pattern: Overlay = _nothing,
    over_taper: Overlay = _nothing,
    first_table: Callable[[Result], Table] | None = None,
    by_feed: bool = False,
) -> Result:
    """Solve the draft and show it. The page stops here if there is nothing to show.

    With ``by_feed``, the charts and the table set the three feeds side by side.
    """
    top = title_row(title)
    with st.container(gap=None):
        result, current = solve_or_explain(draft)
    if result is None:
        with top:
            actions.share(draft)
        keeping.keep(draft.page)
        st.stop()

    # The charts go first, although they stand second: the eye follows them during a drag.
    metrics = st.container(gap=None)
    with watched():
        views.pattern_and_currents(
            draft, result, over_pattern(result), over_taper(result), by_feed=by_feed
        )
    with metrics, watched():
        headline(result)
    with top:
        actions.buttons(draft, result)
    with st.container(gap="xsmall"):
        if first_table:
            blocks.table(first_table(result))
        for sentence in result.warnings if current else ():
            st.warning(plain(sentence), icon=":material/warning:")
        blocks.table(feeds_table(result) if by_feed else efficiency_table(result))
    keeping.keep(draft.page)
    return result
