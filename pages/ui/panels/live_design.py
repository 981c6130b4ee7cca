"""The body of a method's page: title, headline metrics, pattern, taper and efficiencies."""

from copy import deepcopy

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.ui import web
from pages.ui.frames import slots
from pages.ui.frames.preview import QUICK_SECONDS
from pages.ui.panels import buttons, charts
from pages.ui.session import links
from pages.ui.session.cache import solved
from pages.ui.session.drafts import Draft, last_valid
from pages.ui.session.messages import in_own_words, plain
from pages.ui.session.progress_bar import watched
from synthesis import DesignError, Result
from synthesis.design.schema import parse


def title_row(title: str) -> DeltaGenerator:
    """The page's title, in a row that its buttons then join."""
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="title-row")
    row.title(title, anchor=False, width="stretch")
    return row


def live_design(draft: Draft, title: str) -> Result:
    """Solve the draft and show it; or show the refusal, over the last design that was solved."""
    top, messages = title_row(title), st.container(gap=None)
    result: Result | None = st.session_state.get(draft.key("last-result"))
    refusal, seconds = None, 0.0
    with watched(messages):
        try:
            design = parse(draft.design)
            last_valid()[draft.page] = deepcopy(draft.design)
            result, seconds = solved(design)
            st.session_state[draft.key("last-result")] = result
        except DesignError as error:
            refusal = in_own_words(error, draft.labels)
            stale = " Below is the last design that could be solved." if result else ""
            messages.error(plain(refusal + stale), icon=":material/block:")
        if result:
            # The charts go first, although they stand second: a large array's distance from the
            # optimum takes a while.
            headline = st.container()
            charts.pattern_and_currents(
                draft, result, previews=not refusal and seconds < QUICK_SECONDS
            )
            numbers = slots.numbers(draft.page, result)
            with headline:
                web.panel(numbers["headline"], draft.key("headline"), "headline")
    with top:
        buttons.buttons(draft, result) if result else buttons.share(draft)
    with st.container(gap="xsmall"):
        for sentence in result.warnings if result and not refusal else ():
            st.warning(plain(sentence), icon=":material/warning:")
    links.keep(draft.page)
    if not result:
        st.stop()
    web.panel(numbers["tables"], draft.key("tables"), "tables")
    return result
