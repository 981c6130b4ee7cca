"""The limits of a design, as a line to draw over its cut."""

import numpy as np

from synthesis.analysis.regions import spans_without
from synthesis.design.result import Result
from synthesis.quantities import power_db
from synthesis.studies.blocks import Series


def mask_series(result: Result) -> Series | None:
    """The level outside the beam, with each mask step and null in its place."""
    method, measured, theta = result.design.method, result.measured, result.antenna.theta_deg
    asked = [check.limit for check in result.checks if check.field.endswith(".sll_db")]
    level, beam = min(asked, default=None), measured.edges.first_minima or (theta, theta)
    # Sectors and convex levels refer to the steering direction, and the plot to the peak.
    shift = power_db(measured.pattern.on_target / measured.lobes.peak_power)
    if width := result.details.get("half_width_deg"):
        held = None if method.shapes_the_horizon else result.details["region_level_db"]
        level, beam = level if held is None else held + shift, (theta - width, theta + width)
    steps, nulls, reach = method.mask_sectors, method.null_sectors, result.antenna.view.cut_deg

    pieces = [(*null[:2], null.level_db + shift) for null in nulls]
    cleared = [beam, *(null[:2] for null in nulls)]
    for step in steps:
        pieces += [(*span, step.level_db + shift) for span in spans_without([step[:2]], cleared)]
    if level is not None:
        pieces += [
            (*span, level)
            for span in spans_without([(-reach, reach)], cleared + [s[:2] for s in steps])
        ]
    x: list[float] = []
    y: list[float] = []
    for start, stop, height in sorted(pieces):
        # Many points keep the line an arc in the polar view; a gap parts pieces that do not touch.
        angles = [np.nan] * bool(x and start > x[-1]) + np.linspace(start, stop, 30).tolist()
        x, y = x + angles, y + [height] * len(angles)
    return Series("Mask", x, y, None, "limit") if x else None
