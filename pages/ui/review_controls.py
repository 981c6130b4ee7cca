"""Sidebar controls for the requirement, the hardware and the design's name and frequency."""

import streamlit as st

from pages.ui import inputs
from pages.ui.inputs import Slider
from pages.ui.state import Draft
from synthesis.design.methods import METHODS
from synthesis.design.schema import LONGEST_NAME
from synthesis.quantities import SPEED_OF_LIGHT

LIMITS = {
    "Limit the sidelobes": Slider(
        "require.sll_db", "Required SLL (dB)", "At most.", -80, -5, 0.5, -25
    ),
    "Limit the beamwidth": Slider(
        "require.hpbw_deg", "Required HPBW (°)", "At most.", 0.5, 60, 0.1, 10
    ),
    "Limit the width across the cut": Slider(
        "require.hpbw_cross_deg", "Required cross width (°)", "At most.", 0.5, 120, 0.1, 30
    ),
    "Require a directivity": Slider(
        "require.directivity_dbi", "Required D (dBi)", "At least.", 3, 40, 0.1, 14
    ),
    "Require an efficiency": Slider(
        "require.taper_efficiency", "Required taper eff.", "At least.", 0, 1, 0.01, 0.7
    ),
}
COVERAGE = (
    Slider("require.scan_deg", "Scan range (± °)", "The limits hold at every angle.", 0, 90, 1, 0),
    Slider(
        "require.bandwidth",
        "Bandwidth (fraction)",
        "Phases are set at the centre.",
        0,
        0.5,
        0.01,
        0,
    ),
)
STEPS = {
    "Stepped attenuators": Slider(
        "hardware.attenuator_step_db", "Attenuator step (dB)", "", 0.25, 4, 0.25, 0.5
    ),
    "Limited range": Slider(
        "hardware.attenuator_range_db", "Attenuator range (dB)", "", 0, 63.5, 0.5, 31.5
    ),
    "Stepped phase shifters": Slider("hardware.phase_bits", "Phase bits", "", 1, 10, 1, 6),
}
ERRORS = (
    Slider(
        "hardware.amplitude_error_db",
        "Amplitude error (dB)",
        "Rms, at each element.",
        0,
        3,
        0.05,
        0,
    ),
    Slider("hardware.phase_error_deg", "Phase error (°)", "Rms, at each element.", 0, 30, 0.5, 0),
    Slider(
        "hardware.failure_rate",
        "Failure rate",
        "The chance that an element is dead.",
        0,
        0.2,
        0.005,
        0,
    ),
    Slider(
        "hardware.wanted_yield",
        "Wanted yield",
        "The Yield tab finds a level for it.",
        0.5,
        0.99,
        0.01,
        0.9,
    ),
    Slider(
        "hardware.trials", "Trials", "More narrow the confidence interval.", 100, 5000, 100, 1000
    ),
    Slider("hardware.seed", "Seed of the trials", "One seed repeats one run.", 0, 99, 1, 0),
)


def requirement(draft: Draft) -> None:
    draft.labels["require"] = "Requirement"
    with st.expander("Requirement"):
        for switch, spec in LIMITS.items():
            inputs.optional_slider(draft, spec, switch)
        for spec in COVERAGE:
            inputs.slider(draft, spec)


def hardware(draft: Draft) -> None:
    with st.expander("Hardware steps"):
        for switch, spec in STEPS.items():
            inputs.optional_slider(draft, spec, switch)
        if METHODS[draft.get("method.kind")].is_given:
            st.caption("Your own weights go to the nearest step, and a zero stays off.")
            return
        inputs.choice(
            draft,
            "hardware.rounding",
            "Rounding",
            {"optimised": "Optimised", "nearest": "Nearest step"},
        )


def random_errors(draft: Draft) -> None:
    with st.expander("Random errors"):
        for spec in ERRORS:
            inputs.slider(draft, spec)


def name_and_frequency(draft: Draft) -> None:
    draft.labels["frequency_hz"] = "Frequency (GHz)"
    hertz = draft.get("frequency_hz")
    with st.expander("Name and frequency"):
        inputs.bound(
            st.text_input,
            "Name",
            draft.key("name"),
            draft.get("name", ""),
            lambda name: draft.set("name", name or None),
            max_chars=LONGEST_NAME,
        )
        inputs.bound(
            st.number_input,
            "Frequency (GHz)",
            draft.key("frequency"),
            None if hertz is None else hertz / 1e9,
            lambda ghz: draft.set("frequency_hz", None if ghz is None else ghz * 1e9),
            format="%.6g",
            step=0.1,
            placeholder="none: lengths in λ only",
        )
        if hertz and hertz > 0:
            st.caption(f"λ = {1000 * SPEED_OF_LIGHT / hertz:.5g} mm")
