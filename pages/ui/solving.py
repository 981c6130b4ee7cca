"""Running computations for a page: cached, with progress, and abandoned when they go stale."""

import json
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import lru_cache

import streamlit as st

from pages.ui.state import Draft, last_solved
from synthesis import DesignError, Result, solve
from synthesis.progress import observed
from synthesis.quantities import Json

PROGRESS_AFTER_SECONDS = 0.5


def solved(design: Json) -> Result:
    """:func:`synthesis.solve`, behind a bounded cache that all visitors share."""
    outcome = _outcome(json.dumps(design, sort_keys=True))
    if isinstance(outcome, Result):
        return outcome
    raise DesignError(*outcome)


@lru_cache(maxsize=128)
def _outcome(design: str) -> Result | tuple[str, str]:
    try:
        return solve(json.loads(design))
    except DesignError as error:
        return error.field, error.problem


@contextmanager
def watched() -> Iterator[None]:
    """Show progress here once the work has taken half a second, and stop it if it is stale."""
    place, shown, done = st.empty(), False, 0.0
    started = time.monotonic()
    due = started + PROGRESS_AFTER_SECONDS

    def observer(activity: str, fraction: float | None) -> None:
        nonlocal due, shown, done
        # Streamlit raises from any touch of the session once a newer run has begun, or the
        # visitor has left. That is what abandons the work.
        st.session_state.get("runs")
        done = done if fraction is None else fraction
        if (now := time.monotonic()) > due:
            due, shown, seconds = now + 0.2, True, now - started
            place.progress(
                min(done, 1.0) or seconds / (seconds + 5), f"{activity} … {seconds:.0f} s"
            )

    with observed(observer):
        try:
            yield
        except DesignError:
            place.empty()
            raise
    if shown:
        place.empty()


def plain(words: str) -> str:
    """Text that Markdown shows as it is. A hair space keeps addresses and icon codes inert."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", words)
    return re.sub(r"(\\:|\\@|www)(?=\S)", "\\1\u200a", escaped)


def in_own_words(error: DesignError, labels: Mapping[str, str]) -> str:
    """A refusal with the control's label in place of the design's path."""
    path, _, index = error.field.partition("[")
    if not (label := labels.get(path)):
        return str(error)
    entry = f", entry {int(index.partition(']')[0]) + 1}" if index else ""
    return f"{label}{entry}: {error.problem}"


def solve_or_explain(draft: Draft) -> tuple[Result | None, bool]:
    """The draft's result and True; or, with the refusal shown, the last good result and False."""
    key = draft.key("last-result")
    try:
        with watched():
            st.session_state[key] = solved(draft.design)
    except DesignError as error:
        last = st.session_state.get(key)
        stale = " Below is the last design that could be solved." if last else ""
        st.error(plain(in_own_words(error, draft.labels) + stale), icon=":material/block:")
        return last, False
    last_solved()[draft.page] = deepcopy(draft.design)
    return st.session_state[key], True
