"""Thinned arrays."""

from pages.ui.controls.sidebar import sidebar
from pages.ui.panels.live_design import live_design
from pages.ui.session.drafts import Draft
from synthesis.papers.thinning import PRESETS, STUDIES

ACCOUNT = r"""
Every element is either on, at one amplitude, or off. Their density does a taper's work, with no
attenuators and fewer amplifiers:

$$
\min_{b_n \in \{0, 1\}} \; \text{SLL} \qquad \text{with} \quad \sum_n b_n = K, \quad
\text{HPBW} \le 1.3 \, \text{HPBW}_\text{full}
$$

A tabu search swaps an element that is on with one that is off, to lower a high norm of the sidelobes. It is a
**heuristic**: nothing proves that no better layout exists. A seed gives the same layout on any machine.

R. L. Haupt, “Thinned arrays using genetic algorithms”. F. Glover, “Tabu search, part I”.
"""

draft = Draft("thinned", next(iter(PRESETS.values())))
with sidebar(draft, PRESETS) as controls:
    controls.array()  # first, since the count runs up to the array's
    controls.method()
    controls.steering_and_element()

live_design(draft, "Thinned arrays", STUDIES, ACCOUNT)
