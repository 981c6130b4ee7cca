"""Convex synthesis on any layout."""

import streamlit as st

from pages.ui import array_controls, blocks, inputs, method_controls, panels
from pages.ui.state import Draft
from synthesis.studies.convex import PRESETS, STUDIES

ACCOUNT = r"""
With the response toward the target fixed, the level outside a half-width Ω is a convex function
of the complex weights, so its minimum can be found and **proven**:

$$
\min_w \; t \qquad \text{with} \quad F(\theta_0, \varphi_0) = 1, \quad
|F| \le t \text{ outside } \Omega, \quad
\frac{|F(\theta_0, \varphi_0)|^2}{M \sum |w_n|^2} \ge \eta_\text{min}
$$

The narrowest beam for a level is the smallest Ω at which that minimum reaches it. Nulls and mask
sectors add bounds of their own. The floor $\eta_\text{min}$ keeps the weights buildable: without
it, the optimum is often superdirective, as the paper's 6 × 6 examples are.

R. R. Shaker and J. R. Mohammed, “Obtaining feasible minimum side lobe level for narrow beam width
using convex optimization in linear, planar, and random antenna arrays”, equations 3 to 5.
"""
CASES = {"Lowest sidelobes": "min_sidelobe", "Narrowest beam": "min_beamwidth"}


def change_case(case: str) -> None:
    draft.set("method.kind", CASES[case])
    draft.set("method.sll_db" if CASES[case] == "min_sidelobe" else "method.half_width_deg", None)


draft = Draft("convex", next(iter(PRESETS.values())))
with st.sidebar:
    preset = st.container()
    current = next(case for case, kind in CASES.items() if kind == draft.get("method.kind"))
    inputs.mode(draft, "Find the", current, list(CASES), change_case)
    method_controls.settings(draft)
    array_controls.geometry(draft)
    method_controls.folded_settings(draft)
    array_controls.steering_and_element(draft)
    with preset:
        inputs.presets(draft, PRESETS)

result = panels.live_design(draft, "Convex synthesis")
blocks.tabs(draft, result, STUDIES, ACCOUNT)
