"""Sidebar controls for the array, its steering and its element."""

from collections.abc import Iterable

import streamlit as st

from pages.ui import inputs, tables
from pages.ui.inputs import Slider
from pages.ui.state import Draft
from synthesis.quantities import SPEED_OF_LIGHT, WAVELENGTHS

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

PHI = Slider(
    "steer.phi_deg", "Steering plane, φ₀ (°)", "From x toward y; also the cut.", -180, 180, 1, 0
)
LATTICE = (
    Slider("array.nx", "Columns, Nx", "Elements along x.", 2, 32, 1, 8),
    Slider("array.ny", "Rows, Ny", "Elements along y.", 2, 32, 1, 8),
    Slider("array.dx", "Spacing, dx/λ", "Between columns.", 0.1, 2, 0.01, 0.5),
    Slider("array.dy", "Spacing, dy/λ", "Between rows.", 0.1, 2, 0.01, 0.5),
)
RANDOM = (
    Slider("array.n", "Elements, N", "Scattered over a rectangle.", 3, 128, 1, 36),
    Slider("array.width", "Width (λ)", "Along x.", 1, 12, 0.1, 5),
    Slider("array.height", "Height (λ)", "Along y.", 1, 12, 0.1, 5),
    Slider(
        "array.min_spacing", "Least spacing (λ)", "No two elements are nearer.", 0.05, 1, 0.01, 0.4
    ),
    Slider("array.seed", "Seed", "Each gives another layout.", 0, 99, 1, 1),
)

ARRAY_KINDS = {
    "linear": "Line",
    "rectangular": "Rectangular lattice",
    "triangular": "Triangular lattice",
    "rings": "Concentric rings",
    "random": "Random",
    "custom": "Own positions",
}
ELEMENT_KINDS = {
    "isotropic": "Isotropic",
    "hemisphere": "Hemisphere (ground plane)",
    "cosine": "Cosine",
    "dipole": "Half-wave dipole",
}


def line(draft: Draft, elements: Slider = ELEMENTS) -> None:
    if draft.get("array.n") != "auto":
        inputs.slider(draft, elements)
    elif draft.page != "omla":
        st.button(
            "Set the count myself",
            on_click=draft.set,
            args=("array.n", None),
            help="It is now the fewest that meet the requirement.",
        )
    inputs.slider(draft, _in_mm(draft, SPACING))


def _in_mm(draft: Draft, spec: Slider) -> Slider:
    """A length's slider, with its size in mm too where the frequency is known."""
    hertz = draft.get("frequency_hz")
    if "λ" not in spec.label or not hertz or hertz < 0:
        return spec
    return spec._replace(per_unit=(1000 * SPEED_OF_LIGHT / hertz, "mm"))


def geometry(draft: Draft, kinds: Iterable[str] = ARRAY_KINDS, elements: Slider = ELEMENTS) -> None:
    """The kind of array, and that kind's own controls."""
    kind = inputs.kind(draft, "array", "Geometry", {kind: ARRAY_KINDS[kind] for kind in kinds})
    if kind == "linear":
        line(draft, elements)
    elif kind == "rings":
        inputs.number_list(
            draft,
            "array.counts",
            "Elements in each ring",
            [1, 6, 12, 18],
            "From the centre outward.",
        )
        inputs.number_list(
            draft, "array.radii", "Ring radii (λ)", [0, 0.5, 1, 1.5], "One for each ring."
        )
    elif kind == "custom":
        _positions(draft)
    else:
        for spec in RANDOM if kind == "random" else LATTICE:
            inputs.slider(draft, _in_mm(draft, spec))


def _positions(draft: Draft) -> None:
    points = draft.fill("array.positions", [[0, 0], [0.6, 0], [1.1, 0.3], [0.2, 0.7], [0.8, 0.8]])
    draft.labels["array.positions"] = "Positions"
    unit = draft.get("array.unit", WAVELENGTHS).replace(WAVELENGTHS, "λ")
    fold = st.expander(
        f"{len(points)} positions ({unit})", key=draft.key("points"), on_change="rerun"
    )
    if fold.open:
        with fold:
            rows = [dict(zip("xy", point, strict=True)) for point in points]
            edited = tables.editor(
                draft.key("positions"), rows, {axis: (axis, 0.0) for axis in "xy"}
            )
        draft.set("array.positions", [[row["x"], row["y"]] for row in edited])


def steering_and_element(draft: Draft) -> None:
    with st.expander("Steering and element"):
        inputs.slider(draft, THETA)
        # A line has no steering plane to choose, but one that was given as 180° is kept in view.
        if draft.get("array.kind") == "linear" and abs(draft.get(PHI.path, 0)) != 180:
            draft.set(PHI.path, None)
        else:
            inputs.slider(draft, PHI)
        element(draft)


def element(draft: Draft) -> None:
    imported = {"file": "Imported pattern"} if draft.has_had("element", "file") else {}
    match inputs.kind(
        draft, "element", "Element", ELEMENT_KINDS | imported, "The pattern of one element."
    ):
        case "cosine":
            inputs.slider(draft, EXPONENT)
        case "dipole":
            inputs.choice(
                draft,
                "element.axis",
                "Dipole axis",
                {"y": "Along y", "x": "Along x", "z": "Along z, upright on the plane"},
                "On a line along x, y dipoles lie side by side and x dipoles end to end.",
            )
