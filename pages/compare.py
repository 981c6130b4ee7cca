"""Every method at one size and level, and the visitor's own designs, side by side."""

import streamlit as st

from pages.ui import (
    actions,
    array_controls,
    blocks,
    comparing,
    inputs,
    keeping,
    method_controls,
    panels,
)
from pages.ui.solving import watched
from pages.ui.state import Draft
from synthesis.studies.comparison import SHARED, comparison_table, overlay_charts

draft = Draft("compare", SHARED)
with st.sidebar:
    array_controls.line(draft)
    inputs.slider(draft, method_controls.LEVEL)
    comparing.own_designs()

top = panels.title_row("Compare")
with st.container(gap=None), watched():
    entries = comparing.entries(draft)
with top:
    actions.share(draft)
shown = comparing.choose_overlay(entries)

patterns, tapers = overlay_charts(shown)
left, right = st.columns([3, 2], gap="medium")
with left:
    blocks.chart(patterns, "compare-patterns", height=340, paces=True)
with right:
    blocks.chart(tapers, "compare-tapers", height=340)
blocks.table(comparison_table(list(entries.values())))
keeping.keep(draft.page)
with st.container(), watched():
    blocks.chart(comparing.frontier(draft, entries), "compare-frontier", height=400)
