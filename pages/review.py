"""Design review: from a requirement and real files to buildable weights and a report."""

from functools import partial

import streamlit as st

from pages.ui import array_controls, blocks, method_controls, panels, review_controls
from pages.ui.importing import import_dialog
from pages.ui.proposing import design_it_for_me
from pages.ui.state import Draft
from synthesis.design.methods import METHODS
from synthesis.studies.blocks import Study
from synthesis.studies.hardware import rounding_blocks, yield_blocks
from synthesis.studies.review import EXAMPLE, alternatives, coverage_charts

STEPS = """
1. Set the **Requirement** in the sidebar: level, beamwidth or directivity, scan range and band.
2. Bring your layout, weights or element pattern with **Import a file**, or let **Design it for me**
   find the spacing and the count.
3. Give the **Hardware steps** and **Random errors**, then read the **Rounding** and **Yield** tabs.
   Design for a few dB under the required level, to leave room for both.
4. **Download** the report and the files for your solver, and **Share** the link.
"""

draft = Draft("review", EXAMPLE)
with st.sidebar:
    importing = st.button("Import a file", icon=":material/upload_file:", width="stretch")
    review_controls.requirement(draft)
    method_controls.choose(draft, METHODS)
    with st.container():  # its length varies, and the folds beneath must keep their places
        method_controls.settings(draft)
        array_controls.geometry(draft)
        method_controls.folded_settings(draft)
    array_controls.steering_and_element(draft)
    review_controls.hardware(draft)
    review_controls.random_errors(draft)
    review_controls.name_and_frequency(draft)
if importing:
    import_dialog(draft)

result = panels.live_design(draft, "Design review")
tabs = (
    Study("Scan and band", coverage_charts),
    blocks.Panel("Design it for me", partial(design_it_for_me, draft)),
    Study("Rounding", rounding_blocks),
    Study("Yield", yield_blocks),
    Study("Alternatives", alternatives),
)
blocks.tabs(draft, result, tabs, STEPS, first="The steps")
