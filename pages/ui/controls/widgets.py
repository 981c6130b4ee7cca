"""Streamlit widgets that show a value and report each change."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from pages.ui.session.turns import let_previews_pass


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: object,
    changed: Callable[[Any], object],
    **options: Any,
) -> Any:
    """A Streamlit widget that shows ``value`` and hands each change to ``changed``."""
    let_previews_pass()
    st.session_state[key] = value
    widget(label, key=key, on_change=lambda: changed(st.session_state[key]), **options)
    return value


def select(
    label: str,
    key: str,
    value: object,
    options: Mapping[Any, str],
    changed: Callable[[Any], object],
    help: str | None = None,
) -> Any:
    return bound(
        st.selectbox,
        label,
        key,
        value,
        changed,
        options=list(options),
        format_func=lambda option: options.get(option, option),
        help=help,
    )
