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
| The lowest sidelobes for a beamwidth; nulls, a mask, or any layout | Convex synthesis | **Convex** |
| Few attenuators, each feeding several elements | Clustered tapers | **Clustered** |
| The least power lost in attenuators | Maximum efficiency | **Efficiency** |
| A sector's flat top, a base station's null fill, a radar's cosecant squared | Shaped beam | **Shaped** |
| A wide beam or a null from amplifiers in saturation | Phase alone | **Shaped** |
| A null to track with, for monopulse | Steepest slope, or Bayliss | **Difference** |
| A large aperture with fewer elements, all alike | Thinning | **Thinned** |
| A taper for rings, a triangular lattice or any plane | Maximum directivity, or circular Taylor | here |
| To see what coupling does, and undo it | Coupled wires, or your solver's patterns | **Coupling** |
| To see them all at once | | **Compare** |
| Compliance, hardware steps, yield, files and a report | | **Review** |

Shaped, Difference, Thinned and Coupling are under **Beams and arrays**. **Import** brings in your
own layout, weights or element, and **Try with** puts another method on the same antenna.
θ is measured from broadside, and levels are relative to the main lobe.
"""

draft = Draft("start", design(line(16), {"kind": "chebyshev", "sll_db": -30}))
with sidebar(draft) as controls:
    controls.choose_method("Taper")
    controls.array()
    controls.method()
    controls.method_folds()
    controls.steering_and_element()

live_design(draft, "Classical tapers", (), GUIDE, account_title="Which method?")
