"""Sidebar controls for the requirement, the hardware and the design's name."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from pages.ui.controls import widgets
from pages.ui.controls.form import PageForm
from pages.ui.controls.stored_beams import beams
from pages.ui.session.drafts import Draft
from synthesis.design.element_kinds import is_coupled
from synthesis.design.schema import LONGEST_NAME
from synthesis.keys.controls import Choice, Slider
from synthesis.methods import METHODS
from synthesis.studies.wording import errors_text, limits_text, steps_text

_REQUIREMENT = {
    "require.sll_db": Slider(
        "Required SLL (dB)", "At most.", -80, -5, 0.5, -25, switch="Limit the sidelobes"
    ),
    "require.hpbw_deg": Slider(
        "Required HPBW (°)", "At most.", 0.5, 60, 0.1, 10, switch="Limit the beamwidth"
    ),
    "require.hpbw_cross_deg": Slider(
        "Required cross width (°)",
        "At most.",
        0.5,
        120,
        0.1,
        30,
        switch="Limit the width across the cut",
    ),
    "require.directivity_dbi": Slider(
        "Required D (dBi)", "At least.", 3, 40, 0.1, 14, switch="Require a directivity"
    ),
    "require.taper_efficiency": Slider(
        "Required taper eff.", "At least.", 0, 1, 0.01, 0.7, switch="Require an efficiency"
    ),
    "require.scan_deg": Slider("Scan range (± °)", "The limits hold at every angle.", 0, 90, 1, 0),
    "require.bandwidth": Slider(
        "Bandwidth (fraction)", "Phases are set at the centre.", 0, 0.5, 0.01, 0
    ),
}
_OF_PORTS = {
    "require.realised_gain_dbi": Slider(
        "Required gain (dBi)",
        "Realised; at least.",
        0,
        40,
        0.1,
        14,
        switch="Require a realised gain",
    ),
    "require.active_reflection": Slider(
        "Active reflection",
        "At most; 0.33 is a VSWR of 2.",
        0.05,
        1,
        0.01,
        0.33,
        switch="Limit the active reflection",
    ),
    "require.cross_pol_db": Slider(
        "Cross-polar level (dB)",
        "At most.",
        -60,
        -3,
        0.5,
        -20,
        switch="Limit the cross-polar level",
    ),
}
_RIPPLE = Slider("Required ripple (dB)", "At most.", 0.1, 6, 0.05, 1.5, switch="Limit the ripple")
_STEERING = {"phase": "Phase", "delay": "True time delay"}
_STEPS = {
    "hardware.attenuator_step_db": Slider(
        "Attenuator step (dB)", "", 0.25, 4, 0.25, 0.5, switch="Stepped attenuators"
    ),
    "hardware.attenuator_range_db": Slider(
        "Attenuator range (dB)", "", 0, 63.5, 0.5, 31.5, switch="Limited range"
    ),
    "hardware.phase_bits": Slider("Phase bits", "", 1, 10, 1, 6, switch="Stepped phase shifters"),
}
_ROUNDING = Choice("Rounding", options={"optimised": "Optimised", "nearest": "Nearest step"})
_ERRORS = {
    "hardware.amplitude_error_db": Slider(
        "Amplitude error (dB)", "Rms, at each element.", 0, 3, 0.05, 0
    ),
    "hardware.phase_error_deg": Slider("Phase error (°)", "Rms, at each element.", 0, 30, 0.5, 0),
    "hardware.failure_rate": Slider(
        "Failure rate", "The chance that an element is dead.", 0, 0.2, 0.005, 0
    ),
    "hardware.wanted_yield": Slider(
        "Wanted yield", "The Yield tab finds a level for it.", 0.5, 0.99, 0.01, 0.9
    ),
    "hardware.trials": Slider(
        "Trials", "More narrow the confidence interval.", 100, 5000, 100, 1000
    ),
    "hardware.seed": Slider("Seed of the trials", "One seed repeats one run.", 0, 99, 1, 0),
}


def requirement(form: PageForm) -> None:
    form.draft.labels["require"] = "Requirement"
    with form.fold("Requirement", limits_text(form.get("require", {}))):
        _sliders(form, _REQUIREMENT)
        if form.get("method.ripple_db") or form.get("require.ripple_db"):
            form.show("require.ripple_db", _RIPPLE)
        coupled = is_coupled(form.draft.design)
        _sliders(
            form,
            {path: own for path, own in _OF_PORTS.items() if coupled or form.get(path) is not None},
        )


def hardware(form: PageForm) -> None:
    with form.fold("Hardware steps", steps_text(form.get("hardware", {}))):
        _sliders(form, _STEPS)
        form.draft.labels["hardware.steering"] = "Steer by"
        form.mode(
            "Steer by",
            form.get("hardware.steering", "phase"),
            _STEERING,
            partial(form.set, "hardware.steering"),
        )
        if METHODS[form.get("method.kind")].is_given:
            st.caption("Your own weights go to the nearest step, and a zero stays off.")
        else:
            form.show("hardware.rounding", _ROUNDING)
    with form.fold("Random errors", errors_text(form.get("hardware", {}))):
        _sliders(form, _ERRORS)


def carried(form: PageForm) -> None:
    """On another page, those of the review's boxes that a design has brought along. They stay
    once shown, so that none vanishes under the hand that empties it."""
    shown = st.session_state.setdefault(form.draft.key("carried"), set())
    require = {
        k: v for k, v in form.get("require", {}).items() if f"require.{k}" not in form.draft.sliders
    }
    hardware_words = steps_text(form.get("hardware", {})) + errors_text(form.get("hardware", {}))
    for draw, holds in (
        (requirement, limits_text(require)),
        (hardware, hardware_words),
        (beams, form.get("beams")),
    ):
        if holds or draw.__name__ in shown:
            shown.add(draw.__name__)
            draw(form)


def _sliders(form: PageForm, sliders: Mapping[str, Slider]) -> None:
    for path, slider in sliders.items():
        if path not in form.draft.sliders:  # a method may have drawn it
            form.show(path, slider)


def name(draft: Draft) -> None:
    widgets.bound(
        st.text_input,
        "Name",
        draft.key("name"),
        draft.get("name", ""),
        lambda name: draft.set("name", name or None),
        max_chars=LONGEST_NAME,
        placeholder="For the report and the files",
    )
