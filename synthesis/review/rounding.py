"""What the hardware's steps do to a design."""

from collections.abc import Iterator

import numpy as np

from synthesis.analysis.plot_samples import cut_db
from synthesis.design.result import Result
from synthesis.design.solve import solve
from synthesis.notation import degrees, percent, text
from synthesis.quantities import powers_db
from synthesis.studies.blocks import ANGLE_AXIS, LEVEL_AXIS, Block, Chart, Series, Table
from synthesis.studies.summary import moves_text
from synthesis.studies.variants import floor_db, taper_series


def rounding_blocks(result: Result) -> Iterator[Block]:
    """The ideal weights, the nearest steps and the searched ones, together; nothing without steps."""
    own, hardware = result.design.to_dict(), result.design.hardware
    if not (hardware and hardware.steps):
        return
    solved = {"Ideal": solve(own | {"hardware": {"steering": hardware.steering}})}
    searchable = result.design.method.may_search_steps(result.operation.antenna)
    for rounding in ("nearest", "optimised") if searchable else ("nearest",):
        same = rounding == hardware.rounding or not searchable
        solved[rounding.title()] = (
            result if same else solve(own | {"hardware": own["hardware"] | {"rounding": rounding}})
        )
    patterns = [Series(name, *cut_db(r.measured)) for name, r in solved.items()]
    yield Chart(
        "Patterns", ANGLE_AXIS, LEVEL_AXIS, patterns, y_range=(floor_db([solved["Ideal"]]), 3)
    )
    currents = [
        taper_series(r, name, "line" if name == "Ideal" else "points")._replace(method=None)
        for name, r in solved.items()
    ]
    depths = [
        s._replace(y=np.where(r.weights == 0, np.nan, -powers_db(np.abs(r.weights) ** 2, -80)))
        for s, r in zip(currents, solved.values(), strict=True)
    ]
    yield Chart("Attenuation", "Element", "Attenuation (dB)", depths)
    rows = [
        (
            name,
            text(r.metrics.sll_db),
            degrees(r.metrics.hpbw_deg),
            text(r.metrics.directivity_dbi),
            percent(r.metrics.taper_efficiency),
            moves_text(r) or "–",
            "yes" if r.compliant else "no",
        )
        for name, r in solved.items()
    ]
    columns = (
        "Weights",
        "SLL (dB)",
        "HPBW",
        "Directivity (dBi)",
        "Taper eff.",
        "Largest move",
        "Compliant",
    )
    note = "The search stops once the level is met, and may widen the beam by 5% at most."
    if not searchable:
        note = "These weights are only rounded: a search would change what they were chosen for."
    yield Table("Ideal and rounded weights", columns, rows, note)
