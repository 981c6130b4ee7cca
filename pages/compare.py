"""Every method at one size and level, and the visitor's own designs, side by side."""

import streamlit as st

from pages.ui.controls.sidebar import sidebar
from pages.ui.panels import buttons, comparison_parts, study_tabs
from pages.ui.panels.live_design import title_row
from pages.ui.session import links
from pages.ui.session.drafts import Draft
from pages.ui.session.progress_bar import watched
from synthesis.methods.base.method import LEVEL
from synthesis.review.comparison import SHARED, comparison_table, overlay_charts

draft = Draft("compare", SHARED)
with sidebar(draft) as controls:
    controls.array()
    controls.show("method.sll_db", LEVEL)
    comparison_parts.own_designs()

top = title_row("Compare")
with st.container(gap=None), watched():
    entries = comparison_parts.entries(draft)
with top:
    buttons.share(draft)
shown = comparison_parts.choose_overlay(entries)

patterns, tapers = overlay_charts(shown)
left, right = st.columns([3, 2], gap="medium")
with left:
    study_tabs.chart(patterns, "compare-patterns", height=340, paces=True)
with right:
    study_tabs.chart(tapers, "compare-tapers", height=340)
study_tabs.table(comparison_table(list(entries.values())))
links.keep(draft.page)
with st.container(), watched():
    study_tabs.chart(comparison_parts.frontier(draft, entries), "compare-frontier", height=400)
