"""Difference beams, beside their sum beams."""

from pages.ui.controls.sidebar import sidebar
from pages.ui.panels.live_design import live_design
from pages.ui.session.drafts import Draft
from synthesis.studies.monopulse import PRESETS, STUDIES

ACCOUNT = r"""
An odd taper $a$ puts a null in the steering direction. The steeper the pattern passes through it, the
better a tracker tells an angle. **Steepest slope** finds the best taper at a sidelobe level $\rho$:

$$
\max_a \; \eta = \frac{\left|\sum_n x_n a_n\right|^2}{\sum_n x_n^2 \, \sum_n |a_n|^2}
\qquad \text{with} \quad |F| \le \rho \, |F_\text{peak}| \text{ on every sidelobe}
$$

**Bayliss** samples a line source whose first $\bar n - 1$ zeros are moved to hold the level.

The sum beam is the matching taper at the same level: maximum directivity, or Taylor. It is drawn for the
same input power, and a rectangular array's other axis gets it too.
The **monopulse ratio** is Δ/Σ.

E. T. Bayliss, “Design of monopulse antenna difference patterns with low sidelobes”.
"""

draft = Draft("difference", next(iter(PRESETS.values())))
with sidebar(draft, PRESETS) as controls:
    controls.switch_method("Method")
    controls.method()
    controls.array()
    controls.steering_and_element()

live_design(draft, "Difference beams", STUDIES, ACCOUNT)
