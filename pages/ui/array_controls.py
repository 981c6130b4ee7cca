"""Sidebar controls for the array, its steering and its element."""

import streamlit as st

from pages.ui import inputs
from pages.ui.inputs import Slider
from pages.ui.state import Draft

ELEMENTS = Slider("array.n", "Elements, L", "More elements narrow the beam.", 2, 128, 1, 16)
SPACING = Slider(
    "array.spacing", "Spacing, d/λ", "Wide spacing brings grating lobes.", 0.1, 2, 0.01, 0.5
)
THETA = Slider(
    "steer.theta_deg", "Steering, θ₀ (°)", "From broadside; ±90 is endfire.", -90, 90, 1, 0
)
EXPONENT = Slider(
    "element.exponent", "Exponent, q", "The field is cos θ to this power.", 0, 4, 0.1, 1
)

ELEMENT_KINDS = {
    "isotropic": "Isotropic",
    "hemisphere": "Hemisphere (ground plane)",
    "cosine": "Cosine",
    "dipole": "Half-wave dipole",
}


def line(draft: Draft, elements: Slider = ELEMENTS) -> None:
    if draft.get("array.n") != "auto":
        inputs.slider(draft, elements)
    inputs.slider(draft, SPACING)


def steering_and_element(draft: Draft) -> None:
    with st.expander("Steering and element"):
        inputs.slider(draft, THETA)
        element(draft)


def element(draft: Draft) -> None:
    match inputs.kind(draft, "element", "Element", ELEMENT_KINDS, "The pattern of one element."):
        case "cosine":
            inputs.slider(draft, EXPONENT)
        case "dipole":
            inputs.choice(
                draft,
                "element.axis",
                "Dipole axis",
                {"y": "y (side by side)", "x": "x (end to end)"},
            )
