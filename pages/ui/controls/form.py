"""The controls that a design's sections declare, drawn as widgets that edit a page's draft."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pages.ui import web
from pages.ui.controls.editors import editor
from pages.ui.controls.widgets import bound, select
from pages.ui.session.drafts import Draft
from synthesis.keys.controls import Choice, Control, Numbers, Rows, Slider, Solved, Switch
from synthesis.quantities import SPEED_OF_LIGHT

_MOST_BUTTONS = 3
"""More modes than this do not fit across the sidebar, and get a list."""


class PageForm:
    """``renamed`` gives a page's own words for a label, such as its paper's symbol."""

    def __init__(
        self, draft: Draft, *, may_size: bool = False, renamed: Mapping[str, str] | None = None
    ) -> None:
        self.draft, self.may_size, self._renamed = draft, may_size, renamed or {}
        self.get, self.set = draft.get, draft.set

    @property
    def last(self) -> Solved | None:
        return st.session_state.get(self.draft.key("last-result"))

    def recall(self, path: str, slider: Slider) -> None:
        self.draft.fill(path, slider.default, slider.label)

    def show(self, path: str, control: Control) -> Any:
        control = replace(control, label=self._renamed.get(control.label, control.label))
        self.draft.labels[path] = control.label
        match control:
            case Slider():
                self._slider(path, control)
            case Choice():
                self._choice(path, control)
            case Switch():
                on, changed = bool(self.get(path)), partial(self.set, path)
                bound(
                    st.toggle, control.label, self.draft.key(path), on, changed, help=control.help
                )
            case Numbers():
                self._numbers(path, control)
            case Rows():
                self._rows(path, control)
        return self.get(path)

    def show_pair(self, path: str, label: str, sliders: tuple[Slider, Slider]) -> None:
        value = self.get(path, sliders[0].default)
        pair = value if isinstance(value, list) else [value]
        parts = PageForm(Draft(f"{self.draft.page}-tile", {}))
        parts.draft.replace({"x": pair[0], "y": pair[-1]})
        self.set(path, [parts.show(*part) for part in zip("xy", sliders, strict=True)])
        self.draft.labels[path] = label

    def mode(
        self, label: str, current: str, options: Mapping[str, str], changed: Callable[[str], object]
    ) -> None:
        key = self.draft.key(label)
        if len(options) > _MOST_BUTTONS:
            select(label, key, current, options, changed)
            return
        by_words = {words: value for value, words in options.items()}
        bound(
            st.segmented_control,
            label,
            key,
            options[current],
            lambda words: changed(by_words[words]),
            options=list(by_words),
            required=True,
            width="stretch",
        )

    @contextmanager
    def fold(self, title: str, *, lazy: bool = False) -> Iterator[bool]:
        # A count in the title may change, and the box must stay open.
        key = self.draft.key(f"fold{re.sub(r'[^a-zA-Z]', '', title)}")
        box = st.expander(title, key=key, on_change="rerun") if lazy else st.expander(title)
        with box:
            yield not lazy or bool(box.open)

    def _slider(self, path: str, slider: Slider) -> None:
        key = self.draft.key(path)
        if slider.switch and not self._is_ticked(path, slider):
            return
        if self.get(path) == "auto":
            if not self.may_size:
                help_text = "It is now the fewest that meet the requirement."
                st.button(
                    "Set the count myself", on_click=self.set, args=(path, None), help=help_text
                )
            return
        if (moved := web.moved_to(key)) is not None:
            self.set(path, -abs(moved) if slider.high < 0 else moved)
        hertz = self.get("frequency_hz", 0)
        in_mm = (1000 * SPEED_OF_LIGHT / hertz, "mm") if "λ" in slider.label and hertz > 0 else None
        web.slider(
            key,
            **{name: getattr(slider, name) for name in ("label", "help", "low", "high", "step")},
            path=path,
            per_unit=in_mm,
            value=self.draft.fill(path, slider.default, slider.label),
            page=self.draft.page,
        )

    def _is_ticked(self, path: str, slider: Slider) -> bool:
        def ticked(on: bool) -> None:
            self.recall(path, slider) if on else self.set(path, None)

        present = self.get(path) is not None
        return bound(st.checkbox, slider.switch, self.draft.key(f"{path}-on"), present, ticked)

    def _choice(self, path: str, choice: Choice) -> None:
        first = next(iter(choice.options))
        if self.draft.fill(path, first, choice.label) not in choice.options:
            self.set(path, first)
        key, changed = self.draft.key(path), partial(self.set, path)
        select(choice.label, key, self.get(path), choice.options, changed, choice.help or None)

    def _numbers(self, path: str, control: Numbers) -> None:
        def changed(words: str) -> None:
            numbers = [_number(word) for word in re.findall(r"[^\s,;\[\]]+", words)]
            self.set(path, numbers if numbers or control.default is not None else None)

        if control.default is not None:
            self.draft.fill(path, list(control.default), control.label)
        words = ", ".join(
            f"{v:.10g}" if isinstance(v, float) else str(v) for v in self.get(path, [])
        )
        bound(st.text_input, control.label, self.draft.key(path), words, changed, help=control.help)

    def _rows(self, path: str, table: Rows) -> None:
        if table.help:
            st.caption(f"**{table.label}** {table.help}")
        rows = self.get(path, [])
        if table.as_lists:
            rows = [dict(zip(table.columns, row, strict=True)) for row in rows]
        edited = editor(self.draft.key(path), rows, table.columns)
        self.set(path, [list(row.values()) for row in edited] if table.as_lists else edited)


def _number(word: str) -> object:
    """A word that is no finite number stays as typed, for the design's check to name."""
    try:
        value = float(word.replace("−", "-"))
    except ValueError:
        return word
    return word if not math.isfinite(value) else int(value) if value.is_integer() else value
