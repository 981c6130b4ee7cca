"""The body of a method's page: title, headline metrics, and tabs for the pattern and the studies."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.ui import web
from pages.ui.frames import slots
from pages.ui.frames.preview import QUICK_SECONDS, numbers_follow
from pages.ui.panels import buttons, charts, study_tabs
from pages.ui.panels.study_tabs import Panel
from pages.ui.session import links
from pages.ui.session.cache import solved
from pages.ui.session.drafts import Draft, last_valid
from pages.ui.session.messages import in_own_words, plain
from pages.ui.session.progress_bar import watched
from synthesis import DesignError, Result
from synthesis.design.element_kinds import is_coupled
from synthesis.design.schema import parse
from synthesis.notices import Heuristic
from synthesis.review.beam_study import beam_blocks
from synthesis.review.masks import mask_blocks
from synthesis.review.power_study import POWER_STUDY
from synthesis.studies.blocks import Study
from synthesis.studies.coupling import PORTS_STUDY
from synthesis.studies.feed_costs import FEED_STUDY
from synthesis.studies.summary import weights_table
from synthesis.studies.wording import in_plain_words

_BEAMS = Study(
    "Beams",
    beam_blocks,
    "Open **Stored beams** in the sidebar, and fill it from a range or a grid.",
)
_MASKS = Study("Masks", mask_blocks)
_WEIGHTS = Study("Weights", lambda result: iter([weights_table(result)]))


def title_row(title: str) -> DeltaGenerator:
    """The page's title, in a row that its buttons then join."""
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="title-row")
    row.title(title, anchor=False, width="stretch")
    return row


def live_design(
    draft: Draft,
    title: str,
    studies: Sequence[Study | Panel],
    account: str,
    *,
    account_title: str = "Method",
    beneath: Callable[[Result], None] = lambda _: None,
) -> None:
    """Solve the draft and show it; or show the refusal, over the last design that was solved.
    ``beneath`` adds to the first tab."""
    top, messages, headline = title_row(title), st.container(gap=None), st.container()
    pattern = Panel("Pattern", beneath)
    has_beams = draft.page == "review" or bool(draft.get("beams"))
    about = Panel(account_title, lambda _: st.markdown(account))
    beams = Panel(_BEAMS.title, partial(_beams, draft))
    place, study = study_tabs.tabs(
        draft,
        [
            pattern,
            about,
            *[beams] * has_beams,
            *([_MASKS] if draft.get("require.masks") else []),
            *([POWER_STUDY] if draft.get("power") else []),
            *studies,
            *[PORTS_STUDY] * is_coupled(draft.design),
            FEED_STUDY,
            _WEIGHTS,
        ],
    )
    with watched(messages):
        result, refused, is_quick = _solved(draft, messages)
        if result and study is pattern:
            # The charts go first, although they stand second: a large array's distance from the
            # optimum takes a while.
            with place:
                charts.pattern_and_currents(draft, result, previews=is_quick)
        if result:
            numbers = slots.numbers(result, draft.page)
            with headline:
                web.panel(
                    numbers["headline"],
                    draft.key("headline"),
                    "headline",
                    paces=study is not pattern,
                )
    with top:
        buttons.buttons(draft, result)
    links.keep(draft.page)
    if not result:
        return
    with place:
        if study is pattern:
            with st.container(gap="xsmall"):
                for sentence in () if refused else result.warnings:
                    if not isinstance(sentence, Heuristic):  # the headline says that
                        st.warning(plain(in_plain_words(sentence)), icon=":material/warning:")
            web.panel(numbers["tables"], draft.key("tables"), "tables")
        study_tabs.show(draft, study, result)


def _solved(draft: Draft, messages: DeltaGenerator) -> tuple[Result | None, bool, bool]:
    """The result to show, whether the draft itself was refused, and whether it is quick to solve."""
    try:
        design = parse(draft.design)
        last_valid()[draft.page] = deepcopy(draft.design)
        result, seconds = solved(design)
    except DesignError as error:
        last: Result | None = st.session_state.get(draft.key("last-result"))
        stale = " Below is the last design that could be solved." * bool(last)
        messages.error(plain(in_own_words(error, draft.labels) + stale), icon=":material/block:")
        return last, True, False
    st.session_state[draft.key("last-result")] = result
    # A picture skips the searches that make up most of such a solve, and a first solve loads its solvers.
    most_seconds = QUICK_SECONDS * (16 if numbers_follow(design) else 1)
    return result, False, bool(design.method.drafted()) or seconds < most_seconds


def _beams(draft: Draft, result: Result) -> None:
    study_tabs.show(draft, _BEAMS, result)
    if result.beams:
        buttons.download(result, "beam-table", type="primary")
