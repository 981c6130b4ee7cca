"""What mutual coupling does to a taper, and the weights that undo it."""

from pages.ui.controls.sidebar import sidebar
from pages.ui.panels.live_design import live_design
from pages.ui.session.drafts import Draft
from synthesis.studies.coupling import OPENING, STUDIES

ACCOUNT = r"""
Each port has a field of its own, $E_n$, taken with all the others terminated. The weights are the
waves that enter the ports, and $S$ gives those that come back:

$$
F(\hat u) = \sum_n w_n E_n(\hat u), \qquad \Gamma_n = \frac{(S w)_n}{w_n}
$$

A taper assumes that every $E_n$ is the same but for its place: that is the **ideal** pattern. The
**coupled** one is what it really gives. The **repaired** one has the nearest weights that hold the
level on the true fields. The optimisers work on those fields from the start.

Wire dipoles are solved by the method of moments. For any other element, **Import** your solver's
embedded patterns: HFSS's `.ffd` files with their index, or CST's `.ffs`, with the Touchstone file.
"""

draft = Draft("coupling", OPENING)
with sidebar(draft) as controls:
    controls.choose_method()
    controls.method()
    controls.array()
    controls.steering()
    controls.method_folds()
    controls.steering_and_element(with_steering=False)

live_design(draft, "Coupling", STUDIES, ACCOUNT)
