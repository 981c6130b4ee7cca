"""The pattern at the steering and frequency where the sidelobes are highest, against its limits."""

import numpy as np

from synthesis.analysis.main_lobe import is_past_main_lobe
from synthesis.analysis.plot_samples import cut_db, through_sidelobe_db
from synthesis.analysis.spans import spans_without
from synthesis.design.places import point_text
from synthesis.design.result import Result
from synthesis.notation import text, typeset
from synthesis.quantities import FloatArray
from synthesis.studies.blocks import ANGLE_AXIS, LEVEL_AXIS, Chart, Series
from synthesis.studies.mask import mask_series, stepped_line
from synthesis.studies.summary import covered_text
from synthesis.studies.variants import floor_db


def worst_case_chart(result: Result) -> Chart:
    """A plane is cut through its beam and its highest sidelobe, which no fixed cut need hold."""
    antenna, own = result.worst_case.antenna, result.worst_case.own
    levels = [c for c in result.checks if c.field.endswith(".sll_db")]
    check = max(levels, key=lambda c: c.is_required, default=None)
    measured = result.measured_at(check) if check else result.measured
    where = check.point if check and covered_text(result) else own
    note = point_text(result.design, antenna, where)
    note = (
        f"Stored beam {check.beam + 1}, {note}"
        if check and check.beam is not None
        else f"{note[0].upper()}{note[1:]}"
    )
    if not antenna.can_be_steered:
        note = f"{note}. " if result.design.require.bandwidth else ""
        note += "Levels are against the top of the upper mask"
    sll_db, is_slanted = measured.metrics.sll_db, antenna.visible.dimensions == 2
    lobe_span = measured.edges.first_minima if antenna.beam else None
    if is_slanted := is_slanted and sll_db is not None and not lobe_span:
        (angles, level), centre = through_sidelobe_db(measured), 0.0
        lobe = measured.pattern.antenna.direction_text(measured.lobes.highest)
        note += f". The cut runs through the beam and the highest sidelobe, which lies at {lobe}"
    else:
        angles, level = cut_db(measured)
        centre = float(
            np.degrees(measured.pattern.antenna.visible.theta_on_cut(measured.lobes.peak))
        )
    series = [Series(result.design.method.title, angles, level, result.design.method.kind)]
    if measured is result.measured and not is_slanted:
        series += mask_series(result)
    elif check:
        outside = spans_without(
            [(angles[0], angles[-1])], [lobe_span or _main_lobe(angles, level, centre)]
        )
        name = "Required level" if check.is_required else "Design level"
        series.append(
            stepped_line(name, [(*span, check.limit.bound) for span in outside], "required")
        )
    if sll_db is not None and lobe_span and antenna.visible.dimensions == 2:
        lobe = measured.pattern.antenna.direction_text(measured.lobes.highest)
        note += f". The highest sidelobe, of {text(sll_db)} dB, lies at {lobe}"
    elif sll_db is not None:
        start, stop = lobe_span or _main_lobe(angles, level, centre)
        highest = np.where((angles <= start) | (angles >= stop), level, -np.inf).argmax()
        series.append(
            Series(f"SLL {text(sll_db)} dB", [angles[highest]], [sll_db], None, "highest")
        )
    title = (
        "The worst pattern against its limits" if check and covered_text(result) else "The pattern"
    )
    span = (floor_db([result]), max(sll_db or 0, 0) + 3)
    return Chart(
        title,
        "Angle from the beam (°)" if is_slanted else ANGLE_AXIS,
        LEVEL_AXIS,
        series,
        typeset(f"{note}."),
        span,
        x_range=(float(angles[0]), float(angles[-1])),
    )


def _main_lobe(angles: FloatArray, level: FloatArray, centre: float) -> tuple[float, float]:
    """The first minima under half power on each side of the peak."""
    top = int(np.abs(angles - centre).argmin())

    def edge(outward: slice) -> float:
        is_past = np.append(is_past_main_lobe(level[outward], -3), True)
        return float(angles[outward][is_past.argmax()])

    return edge(slice(top, None, -1)), edge(slice(top, None))
