"""Putting a reader's doubts to the visitor."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from pages.ui.session.messages import plain
from synthesis.files.source import Question
from synthesis.quantities import Json

T = TypeVar("T")


def with_questions(read: Callable[[], T], answers: Json, upload_id: str) -> T | None:
    """Read, and add each answer to ``answers``. None while a question is open."""
    while True:
        try:
            return read()
        except Question as question:
            shown = {value: plain(words) for value, words in question.choices.items()}
            st.warning(plain(question.doubt))
            answers[question.key] = st.pills(
                "Choose",
                list(shown),
                format_func=shown.__getitem__,
                key=f"{upload_id}-{question.key}",
                label_visibility="collapsed",
            )
            if answers[question.key] is None:
                return None
