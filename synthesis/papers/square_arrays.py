"""A line's taper on a square array, separable and with ring sidelobes."""

from collections.abc import Iterator

from synthesis.design.result import Result
from synthesis.design.solve import solve
from synthesis.notation import degrees, percent, text
from synthesis.quantities import Json
from synthesis.studies.blocks import Block, Plane, Table
from synthesis.studies.variants import design, line_of, square

GROUND_PLANE = {"kind": "hemisphere"}
LARGEST_SIDE = 48


def planar_blocks(result: Result, method: Json, figures: tuple[str, str | None]) -> Iterator[Block]:
    """``figures`` are the paper's numbers for the ring and the separable array."""
    n, spacing = line_of(result)
    side, rows = min(n, LARGEST_SIDE), []
    for planar, numbers in zip(("ring", "separable"), figures, strict=True):
        array = square(side, spacing)
        plane = solve(
            design(
                array, method | {"planar": planar}, element=GROUND_PLANE, steer=result.design.steer
            )
        )
        name, cited = planar.capitalize(), f" (figures {numbers})" if numbers else ""
        yield Plane(f"{name}: pattern{cited}", plane, "u-v map")
        yield Plane(f"{name}: currents", plane, "Amplitude")
        m = plane.metrics
        rows.append(
            (
                name,
                text(m.sll_db),
                degrees(m.hpbw_deg),
                text(m.directivity, 1),
                percent(m.taper_efficiency),
            )
        )
    yield Table(
        f"{side} × {side} elements over a ground plane",
        ("Taper", "SLL (dB)", "HPBW", "Directivity", "Taper efficiency"),
        rows,
        f"The side follows L up to {LARGEST_SIDE}. For other sizes, cuts and the 3D view, choose a "
        "rectangular lattice on the Start page.",
    )
