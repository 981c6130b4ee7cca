"""Design review: from a requirement and real files to buildable weights and a report."""

from functools import partial

import streamlit as st

from pages.ui.controls import review_sections
from pages.ui.controls.sidebar import sidebar
from pages.ui.panels import study_tabs
from pages.ui.panels.import_dialog import import_dialog
from pages.ui.panels.live_design import live_design
from pages.ui.panels.proposals import design_it_for_me
from pages.ui.session.drafts import Draft
from synthesis.review.alternatives import alternatives
from synthesis.review.example import EXAMPLE
from synthesis.review.rounding import rounding_blocks
from synthesis.review.scan_charts import coverage_charts
from synthesis.review.yields import yield_blocks
from synthesis.studies.blocks import Study

STEPS = """
1. Set the **Requirement** in the sidebar: level, beamwidth or directivity, scan range and band.
2. Bring your layout, weights or element pattern with **Import a file**, or let **Design it for me**
   find the spacing and the count.
3. Give the **Hardware steps** and **Random errors**, then read the **Rounding** and **Yield** tabs.
   Design for a few dB under the required level, to leave room for both.
4. **Download** the report and the files for your solver, and **Share** the link.
"""

draft = Draft("review", EXAMPLE)
with sidebar(draft) as controls:
    importing = st.button("Import a file", icon=":material/upload_file:", width="stretch")
    review_sections.requirement(controls)
    controls.choose_method()
    with st.container():  # its length varies, and the folds beneath must keep their places
        controls.method()
        controls.array()
        controls.method_folds()
    controls.steering_and_element()
    review_sections.hardware(controls)
    review_sections.name_and_frequency(draft)
if importing:
    import_dialog(draft)

result = live_design(draft, "Design review")
tabs = (
    Study("Scan and band", coverage_charts),
    study_tabs.Panel("Design it for me", partial(design_it_for_me, draft)),
    Study("Rounding", rounding_blocks),
    Study("Yield", yield_blocks),
    Study("Alternatives", alternatives),
)
study_tabs.tabs(draft, result, tabs, STEPS, first="The steps")
