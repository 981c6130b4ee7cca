"""The limits of a design, as lines to draw over its cut."""

from collections.abc import Iterable

import numpy as np

from synthesis.analysis.regions import spans_without
from synthesis.design.result import Result
from synthesis.quantities import power_db
from synthesis.studies.blocks import Series, Style


def mask_series(result: Result) -> list[Series]:
    """The method's level outside the beam, with each mask step and null in its place, and the
    required level. Each is named for what it is."""
    method, measured, theta = result.design.method, result.measured, result.antenna.theta_deg
    lobe = beam = measured.edges.first_minima or (theta, theta)
    level, name = method.level_db, "Design level"
    # Sectors and convex levels refer to the steering direction, and the plot to the peak.
    shift = power_db(measured.pattern.on_target / measured.lobes.peak_power)
    if width := result.details.get("half_width_deg"):
        beam = (theta - width, theta + width)
        if (
            not method.shapes_the_horizon
            and (held := result.details["region_level_db"]) is not None
        ):
            level, name = held + shift, "Level outside Ω"
    steps, nulls, reach = method.mask_sectors, method.null_sectors, result.antenna.view.cut_deg
    pieces = [(*null[:2], null.level_db + shift) for null in nulls]
    cleared = [beam, *(null[:2] for null in nulls)]
    for step in steps:
        pieces += [(*span, step.level_db + shift) for span in spans_without([step[:2]], cleared)]
    name = "Mask" if pieces else name
    if level is not None:
        spans = spans_without([(-reach, reach)], cleared + [s[:2] for s in steps])
        pieces += [(*span, level) for span in spans]
    masks = [stepped_line(name, pieces, "limit")]
    if (required := result.design.require.sll_db) is not None:
        pieces = [(*span, required) for span in spans_without([(-reach, reach)], [lobe])]
        masks.append(stepped_line("Required level", pieces, "required"))
    return [mask for mask in masks if len(mask.x)]


def stepped_line(name: str, pieces: Iterable[tuple[float, float, float]], style: Style) -> Series:
    """Level pieces, each from one angle to another."""
    x: list[float] = []
    y: list[float] = []
    for start, stop, height in sorted(pieces):
        # Many points keep the line an arc in the polar view; a gap parts pieces that do not touch.
        angles = [np.nan] * bool(x and start > x[-1]) + np.linspace(start, stop, 30).tolist()
        x, y = x + angles, y + [height] * len(angles)
    return Series(name, x, y, None, style)
