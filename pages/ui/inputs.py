"""Widgets bound to a path in a page's design."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import streamlit as st

from pages.ui import web
from pages.ui.state import Draft
from synthesis.quantities import Json


class Slider(NamedTuple):
    """The range is the slider's travel. A typed value may lie beyond it, up to the real limit."""

    path: str
    label: str
    help: str
    low: float
    high: float
    step: float
    default: float
    per_unit: tuple[float, str] | None = None


def slider(draft: Draft, spec: Slider) -> float:
    key = draft.key(spec.path)
    draft.labels[spec.path] = spec.label
    if (moved := web.moved_to(key)) is not None:
        draft.set(spec.path, -abs(moved) if spec.high < 0 else moved)
    value = draft.fill(spec.path, spec.default, spec.label)
    web.slider(key, **spec._asdict(), value=value, page=draft.page)
    return value


def optional_slider(draft: Draft, spec: Slider, switch: str) -> float | None:
    """A slider for a key that may be absent, behind a tick box."""

    def toggled(on: bool) -> None:
        draft.fill(spec.path, spec.default, spec.label) if on else draft.set(spec.path, None)

    present = draft.get(spec.path) is not None
    shown = bound(st.checkbox, switch, draft.key(f"{spec.path}-on"), present, toggled)
    return slider(draft, spec) if shown else None


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: object,
    changed: Callable[[Any], object],
    **options: Any,
) -> Any:
    """A Streamlit widget that shows ``value`` and hands each change to ``changed``."""
    st.session_state[key] = value
    widget(label, key=key, on_change=lambda: changed(st.session_state[key]), **options)
    return value


def choice(
    draft: Draft, path: str, label: str, options: Mapping[Any, str], help: str | None = None
) -> Any:
    """A select box whose first option is the default."""
    draft.labels[path] = label
    if draft.fill(path, next(iter(options)), label) not in options:
        draft.set(path, next(iter(options)))
    return select(
        label, draft.key(path), draft.get(path), options, lambda v: draft.set(path, v), help
    )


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


def kind(
    draft: Draft, section: str, label: str, options: Mapping[str, str], help: str | None = None
) -> str:
    """The kind of a section. A change clears the section, for the new kind's controls to fill."""
    path = f"{section}.kind"
    draft.labels[path] = draft.labels[section] = label
    current = draft.fill(path, next(iter(options)))
    known = {**options, current: options.get(current, current)}
    return select(
        label, draft.key(path), current, known, lambda v: draft.change_kind(section, v), help
    )


def mode(
    draft: Draft, label: str, current: str, options: list[str], changed: Callable[[str], object]
) -> str:
    """A row of buttons for a choice that is read off the design's shape rather than one key."""
    key = draft.key(label)
    return bound(
        st.segmented_control,
        label,
        key,
        current,
        changed,
        options=options,
        required=True,
        width="stretch",
    )


def switch(draft: Draft, path: str, label: str, help: str) -> bool:
    draft.labels[path] = label
    on = bool(draft.get(path))
    return bound(st.toggle, label, draft.key(path), on, lambda v: draft.set(path, v), help=help)


def number_list(
    draft: Draft, path: str, label: str, default: list[float] | None, help: str
) -> None:
    """Numbers typed with commas or spaces. A word stays as typed, for the design's check to name."""

    def number(word: str) -> object:
        try:
            value = float(word.replace("−", "-"))
        except ValueError:
            return word
        return word if value - value else int(value) if value.is_integer() else value

    def changed(words: str) -> None:
        numbers = [number(word) for word in re.findall(r"[^\s,;\[\]]+", words)]
        draft.set(path, numbers if numbers or default is not None else None)

    draft.labels[path] = label
    values = draft.get(path, []) if default is None else draft.fill(path, default, label)
    words = ", ".join(f"{v:.10g}" if isinstance(v, float) else str(v) for v in values)
    bound(st.text_input, label, draft.key(path), words, changed, help=help)


def presets(draft: Draft, examples: Mapping[str, Json]) -> None:
    """The paper's examples. The box names one for as long as the design still equals it."""
    chosen = st.session_state.get(draft.key("preset-name"), next(iter(examples)))
    pinned = _pinned(examples[chosen])
    untouched = all(draft.get(path) == value for path, value in pinned.items())

    def load(name: str | None) -> None:
        if name:
            draft.replace(examples[name])
            st.session_state[draft.key("preset-name")] = name

    shown = chosen if untouched else None
    bound(
        st.selectbox,
        "Preset",
        draft.key("preset"),
        shown,
        load,
        options=list(examples),
        placeholder="Your own design",
    )


def _pinned(design: Json) -> Json:
    sections = {name: part for name, part in design.items() if isinstance(part, dict)}
    values = {
        f"{name}.{key}": value for name, part in sections.items() for key, value in part.items()
    }
    return {"steer.theta_deg": 0} | values
