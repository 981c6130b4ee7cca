"""Sidebar controls for each method's own settings."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import streamlit as st

from pages.ui import array_controls, cluster_controls, inputs, tables
from pages.ui.inputs import Slider
from pages.ui.state import Draft
from synthesis.design.methods import METHODS
from synthesis.methods.classical import WINDOW_PARAMETERS
from synthesis.quantities import Json

LEVEL = Slider(
    "method.sll_db",
    "Sidelobe level, SLL (dB)",
    "Lower sidelobes widen the beam.",
    -80,
    -5,
    0.5,
    -25,
)
ALPHA = Slider(
    "method.alpha",
    "Expansion factor, α",
    "Ideal lobe's width over a uniform one's.",
    0.5,
    3,
    0.01,
    1.3,
)
NBAR = Slider(
    "method.nbar", "Level sidelobes, n̄", "Sidelobes fall away from this one on.", 1, 30, 1, 4
)
DIRECTIVITY = Slider(
    "require.directivity_dbi",
    "Directivity, D (dBi)",
    "L is the fewest that reach it.",
    3,
    30,
    0.1,
    14,
)
HALF_WIDTH = Slider(
    "method.half_width_deg", "Half-width, Ω (°)", "The level is held outside it.", 1, 60, 0.1, 10
)
FLOOR = Slider(
    "method.min_efficiency", "Efficiency floor", "0 allows superdirective weights.", 0, 1, 0.01, 0.1
)
REGIONS = {
    "hemisphere": "Whole hemisphere",
    "cut": "The cut only",
    "azimuth": "The array's plane (θ = 90°)",
}
WINDOW_SLIDERS = {
    "beta": Slider("method.beta", "Shape, β", "Higher is a deeper taper.", 0, 14, 0.1, 4),
    "std": Slider(
        "method.std", "Width, σ (elements)", "Narrower is a deeper taper.", 0.5, 40, 0.1, 4
    ),
    "tau": Slider(
        "method.tau", "Decay, τ (elements)", "Shorter is a deeper taper.", 0.5, 40, 0.1, 1
    ),
    "alpha": Slider("method.alpha", "Shape, α", "The window's own parameter.", 0, 1, 0.01, 0.5),
}


def choose(draft: Draft, kinds: Iterable[str], label: str = "Method") -> None:
    inputs.kind(draft, "method", label, {kind: METHODS[kind].title for kind in kinds})


def line_sidebar(draft: Draft, examples: Mapping[str, Json]) -> None:
    """The whole sidebar of a page for one method on a line."""
    with st.sidebar:
        preset = st.container()  # filled last, when it is known whether the design still equals one
        settings(draft)
        array_controls.line(draft)
        array_controls.steering_and_element(draft)
        with preset:
            inputs.presets(draft, examples)


def settings(draft: Draft) -> None:
    """The controls of the design's method. One with none of its own gets a level, if it has one."""
    kind = draft.get("method.kind")
    if kind in _OWN:
        _OWN[kind](draft)
    elif "sll_db" in METHODS[kind].model_fields:
        inputs.slider(draft, LEVEL)
    if "planar" in METHODS[kind].model_fields and draft.get("array.kind") == "rectangular":
        options = {"separable": "Separable (product of two lines)", "ring": "Ring sidelobes"}
        inputs.choice(draft, "method.planar", "From line to plane", options)


def _taylor(draft: Draft) -> None:
    inputs.slider(draft, LEVEL)
    inputs.optional_slider(draft, NBAR, "Choose n̄ myself")


def _window(draft: Draft) -> None:
    names = {name: name.replace("_", " ").capitalize() for name in WINDOW_PARAMETERS}
    own = WINDOW_PARAMETERS[inputs.choice(draft, "method.name", "Window", names)]
    for key, spec in WINDOW_SLIDERS.items():
        inputs.slider(draft, spec) if key == own else draft.set(spec.path, None)


def _omla(draft: Draft) -> None:
    is_line = draft.get("array.kind") == "linear"

    def changed(given: str) -> None:
        draft.set(LEVEL.path if given == "α" else ALPHA.path, None)
        if given != "α":
            draft.fill(LEVEL.path, LEVEL.default, LEVEL.label)
        if given == "SLL and D":
            draft.set("array.n", "auto")
        elif draft.get("array.n") == "auto":
            draft.set("array.n", None)
            draft.set(DIRECTIVITY.path, None)

    sized = draft.page == "omla" and is_line
    current = "α" if draft.get(LEVEL.path) is None else "SLL"
    if sized and current == "SLL" and draft.get("array.n") == "auto":
        current = "SLL and D"
    inputs.mode(draft, "Design from", current, ["α", "SLL", *["SLL and D"] * sized], changed)
    inputs.slider(draft, ALPHA if current == "α" else LEVEL)
    if current == "SLL and D":
        inputs.slider(draft, DIRECTIVITY)


def _max_directivity(draft: Draft) -> None:
    inputs.slider(draft, LEVEL)
    help_text = (
        "Raise a sidelobe to a level that the best array would stay under, as the paper does."
    )
    inputs.switch(draft, "method.exact", "Hold the level exactly", help_text)


def _weights(draft: Draft) -> None:
    last = st.session_state.get(draft.key("last-result"))
    shown = np.abs(last.weights).round(4).tolist() if last else [1.0] * 16
    inputs.number_list(draft, "method.amplitudes", "Amplitudes", shown, "One for each element.")
    inputs.number_list(
        draft, "method.phases_deg", "Phases (°)", None, "Added to the steering. Empty means zeros."
    )


def _convex(draft: Draft) -> None:
    inputs.slider(draft, HALF_WIDTH if draft.get("method.kind") == "min_sidelobe" else LEVEL)


def folded_settings(draft: Draft) -> None:
    """The method's advanced controls, which stand under those of the array."""
    fields = METHODS[draft.get("method.kind")].model_fields
    if "region" in fields:
        _region_and_floor(draft)
    if "solver" in fields:
        cluster_controls.solver_and_phase(draft)
    if "nulls" in fields:
        tables.sectors(draft, mask="mask" in fields)


def _region_and_floor(draft: Draft) -> None:
    planar = draft.get("array.kind") != "linear"
    with st.expander("Region and efficiency floor"):
        if planar or draft.get("method.region") in ("cut", "azimuth"):
            inputs.choice(draft, "method.region", "Region", REGIONS, "Where the level is held.")
        elif draft.get("method.region") == "hemisphere":
            draft.set("method.region", None)
        inputs.slider(draft, FLOOR)


def _clustered(draft: Draft) -> None:
    cluster_controls.partition(draft)
    inputs.slider(
        draft,
        LEVEL._replace(
            label="Mask level, SLL (dB)", help="Out of reach gives the best there is.", default=-30
        ),
    )


_OWN: dict[str, Callable[[Draft], None]] = {
    "taylor": _taylor,
    "window": _window,
    "omla": _omla,
    "max_directivity": _max_directivity,
    "min_sidelobe": _convex,
    "min_beamwidth": _convex,
    "clustered": _clustered,
    "weights": _weights,
}
