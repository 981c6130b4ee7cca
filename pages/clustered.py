"""Clustered tapers: one attenuator for several elements."""

import streamlit as st

from pages.ui import array_controls, blocks, inputs, method_controls, panels, web
from pages.ui.state import Draft
from synthesis.figures.feed import feed_figure
from synthesis.studies.clustered import PRESETS, STUDIES

ACCOUNT = r"""
The elements of a cluster share one amplitude $b_m$, so $M$ attenuators serve the whole array:

$$
F(\theta) = \text{EP}(\theta) \sum_{m=1}^{M} b_m
\sum_{n \in \text{cluster } m} e^{\,j k x_n (\sin\theta - \sin\theta_0)}
$$

The steps in the taper leave lobes where the clusters' own grating lobes would be. The paper
searches for $b_m$ with a genetic algorithm. For given clusters the problem is linear, so the
**exact** solver finds the most directive taper that meets the mask, or else the lowest level there
is. The main lobe may be at most 1.5 times as wide as Dolph's, which rules out winning by switching
most of the array off.

J. R. Mohammed, “Minimizing grating lobes in large arrays using clustered amplitude tapers”,
equations 2 to 7.
"""

draft = Draft("clustered", next(iter(PRESETS.values())))
with st.sidebar:
    preset = st.container()
    array_controls.geometry(
        draft,
        ("linear", "rectangular", "rings"),
        array_controls.ELEMENTS._replace(label="Elements, E"),
    )
    method_controls.settings(draft)
    method_controls.folded_settings(draft)
    array_controls.steering_and_element(draft)
    with preset:
        inputs.presets(draft, PRESETS)

result = panels.live_design(draft, "Clustered tapers")
if result.clusters is not None:
    st.html("<b>The feed</b>")
    height = 170 if result.antenna.layout.is_line else 340
    web.chart(feed_figure(result, result.clusters), draft.key("feed"), "The feed", height=height)
blocks.tabs(draft, result, STUDIES, ACCOUNT)
