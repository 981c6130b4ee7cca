"""Design review: from a requirement and real files to buildable weights and a report."""

from functools import partial

import streamlit as st

from pages.ui.controls import review_sections, stored_beams
from pages.ui.controls.sidebar import sidebar
from pages.ui.controls.subarrays import subarrays
from pages.ui.panels import study_tabs
from pages.ui.panels.live_design import live_design
from pages.ui.panels.proposals import design_it_for_me
from pages.ui.session.drafts import Draft
from synthesis.review.alternatives import alternatives
from synthesis.review.example import EXAMPLE
from synthesis.review.rounding import rounding_blocks
from synthesis.review.scan_charts import range_charts
from synthesis.review.subarray_study import LATTICE_STUDY
from synthesis.review.yields import yield_blocks
from synthesis.studies.blocks import Study

STEPS = """
1. **Start blank**, or keep the worked example. Bring your layout, weights or element pattern with
   **Import**, or send a design here from any page.
2. Set the **Requirement** in the sidebar: level, beamwidth or directivity, scan range and band,
   and any **Masks**. Give the **Power** for an EIRP or a G/T.
   **Design it for me** then finds the spacing and the count.
3. Give the **Hardware steps** and **Random errors**, and read the **Rounding** and **Yield** tabs.
   Design for a few dB under the required level, to leave room for both.
4. Fill **Stored beams** to get each beam's settings, as a table for the beamformer.
5. Give the design a **Name**. **Download** the report and the files for your solver, and **Share** the link.
"""

draft = Draft("review", EXAMPLE)
with sidebar(draft) as controls:
    review_sections.requirement(controls)
    controls.choose_method()
    with st.container():  # its length varies, and the folds beneath must keep their places
        controls.method()
        controls.array()
        controls.method_folds()
    controls.steering_and_element()
    subarrays(controls)
    review_sections.power(controls)
    review_sections.hardware(controls)
    stored_beams.beams(controls)
    review_sections.name(draft)

tabs: list[Study | study_tabs.Panel] = [
    Study("Scan and band", range_charts),
    study_tabs.Panel("Design it for me", partial(design_it_for_me, draft)),
    Study(
        "Rounding",
        rounding_blocks,
        "The weights are ideal until you set **Hardware steps** in the sidebar.",
    ),
    Study(
        "Yield", yield_blocks, "There is no spread until you set **Random errors** in the sidebar."
    ),
    Study("Alternatives", alternatives),
]
if draft.get("array.kind") in ("rectangular", "triangular"):
    tabs.append(LATTICE_STUDY)
live_design(draft, "Design review", tabs, STEPS, account_title="The steps")
