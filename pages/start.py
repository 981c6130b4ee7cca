"""Start: the classical tapers, live."""

from pages.ui.controls.sidebar import sidebar
from pages.ui.panels.live_design import live_design
from pages.ui.session.drafts import Draft
from synthesis.studies.variants import design, line

GUIDE = """
Move a slider and the pattern follows. Every number is measured from the final weights.

| You need | Use | Where |
|---|---|---|
| The most directivity at a sidelobe level | Maximum directivity | **Max directivity** |
| The narrowest beam at a sidelobe level | Dolph-Chebyshev; Riblet under a half wave | here |
| Sidelobes that fall away, from a smooth taper | Taylor, or OMLA with its one parameter | here, **OMLA** |
| No sidelobes at any cost | Binomial | here |
| Nulls, a stepped mask, or any layout | Convex synthesis | **Convex** |
| Few attenuators, each feeding several elements | Clustered tapers | **Clustered** |
| The least power lost in attenuators | Maximum efficiency | **Efficiency** |
| To see what coupling does, and undo it | Coupled wires, or your solver's patterns | **Coupling** |
| To see them all at once | | **Compare** |
| Compliance, hardware steps, yield, files and a report | | **Review** |

**Import** brings in your own layout, weights or element, and **Try with** puts another method on the
same antenna. θ is measured from broadside, and levels are relative to the main lobe.
"""

draft = Draft("start", design(line(16), {"kind": "chebyshev", "sll_db": -30}))
with sidebar(draft) as controls:
    controls.choose_method("Taper")
    controls.array()
    controls.method()
    controls.method_folds()
    controls.steering_and_element()

live_design(draft, "Classical tapers", (), GUIDE, account_title="Which method?")
