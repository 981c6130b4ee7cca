"""Shaped beams, and nulls by phase alone."""

from pages.ui.controls.sidebar import sidebar
from pages.ui.panels.live_design import live_design
from pages.ui.session.drafts import Draft
from synthesis.studies.shaped_beams import PRESETS, STUDIES

ACCOUNT = r"""
In the sector, the field follows a shape $s$, which is 1 or $\sin\theta_1 / \sin\theta$, within a
ripple $\rho$. Beyond the transitions it is as low as it can be:

$$
\min_w \; t \qquad \text{with} \quad \rho\, s \le |F| \le s \text{ in the sector}, \quad
|F| \le 1 \text{ in the transitions}, \quad |F| \le t \text{ beyond}
$$

On an even line $|F|^2$ is linear in the weights' autocorrelation. That makes this a linear program, whose
optimum is **proven**. Many sets of weights have that pattern, and the most even is taken. With coupling or
failures, or by phase alone, a local search is all there is, and the result says so.

**Nulls by phase alone** keeps every amplitude at 1, and finds the most gain that holds the nulls.

S.-P. Wu, S. Boyd and L. Vandenberghe, “FIR filter design via spectral factorization and convex optimization”.
H. J. Orchard, R. S. Elliott and G. J. Stern, “Optimising the synthesis of shaped beam antenna patterns”.
"""

draft = Draft("shaped", next(iter(PRESETS.values())))
with sidebar(draft, PRESETS) as controls:
    controls.choose_method()
    controls.method()
    controls.array()
    controls.method_folds()
    is_steered = draft.get("method.kind") != "shaped" or bool(draft.get("steer.theta_deg"))
    controls.steering_and_element(with_steering=is_steered)

live_design(draft, "Shaped beams", STUDIES, ACCOUNT)
