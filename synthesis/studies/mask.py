"""The limits of a design, as lines to draw over its cut."""

from collections.abc import Iterable, Iterator

import numpy as np

from synthesis.analysis.spans import spans_without
from synthesis.design.result import Result
from synthesis.methods.shaped.method import Shaped
from synthesis.notation import text
from synthesis.quantities import NOISE_FLOOR_DB, power_db, powers_db
from synthesis.spec.mask_shapes import cut_angles_deg, on_cut
from synthesis.spec.masks import MaskedPattern
from synthesis.studies.blocks import Series, Style


def mask_series(result: Result) -> list[Series]:
    """The method's level outside the beam, with each mask step and null in its place, and the
    required level and masks. Each is named for what it is."""
    return [*_level_series(result), *_required_masks(result)]


def _required_masks(result: Result) -> Iterator[Series]:
    """Each required mask along the cut, against the beam peak. Its worst point at this steering is
    marked if it lies on the cut."""
    antenna, state = result.worst_case.antenna, result.worst_case.state(result.worst_case.own)
    if (
        result.antenna.phi_deg != antenna.phi_deg
    ):  # the chart's cut has followed the user's own beam
        antenna = result.antenna
    for limit in result.spec.limits:
        if not (mask := limit.mask):
            continue
        masked = MaskedPattern(mask, state)
        if not (mask.shape.covers_area or antenna is masked.antenna):
            continue
        corners = np.add.outer(masked.cut.corners_deg, [-1e-4, 0, 1e-4]).ravel()
        angles = np.union1d(np.linspace(*masked.cut.span_deg, 721), corners)
        shift = -masked.offset_db - power_db(result.measured.lobes.peak_power)
        limits = masked.limits(on_cut(antenna, angles)) + shift
        if np.isfinite(limits).any():
            yield Series(
                mask.title, angles, np.where(np.isfinite(limits), limits, np.nan), None, "required"
            )
        if not masked.is_area and (worst := masked.worst):
            level = float(masked.limits(worst.direction)) + shift + worst.db
            angle = float(cut_angles_deg(antenna, worst.direction))
            yield Series(f"Margin {text(-worst.db)} dB", [angle], [level], None, "points")


def _level_series(result: Result) -> list[Series]:
    method, measured = result.design.method.designed_by, result.measured
    theta = result.antenna.theta_deg
    if result.antenna.beam and not measured.edges.first_minima:
        return []
    lobe = beam = measured.edges.first_minima or (theta, theta)
    level, name = method.level_db, "Design level"
    # Sectors and convex levels refer to the steering direction, and the plot to the peak.
    shift = power_db(measured.pattern.reference / measured.lobes.peak_power)
    if width := result.details.get("half_width_deg"):
        beam = (theta - width, theta + width)
        if (
            not method.shapes_the_horizon
            and (held := result.details["region_level_db"]) is not None
        ):
            level, name = held + shift, "Level outside Ω"
    elif (held := result.details.get("region_level_db")) is not None:
        level, name = held + shift, "Level reached"
    steps, nulls = result.spec.sectors("mask"), result.spec.sectors("null")
    reach = result.antenna.visible.cut_deg
    pieces = [(*null[:2], null.level_db + shift) for null in nulls]
    cleared = [beam, *(null[:2] for null in nulls)]
    for step in steps:
        pieces += [(*span, step.level_db + shift) for span in spans_without([step[:2]], cleared)]
    name = "Mask" if pieces else name
    if level is not None:
        spans = spans_without([(-reach, reach)], cleared + [s[:2] for s in steps])
        pieces += [(*span, level) for span in spans]
    masks = [stepped_line(name, pieces, "limit")]
    if isinstance(method, Shaped):
        masks = _shaped_masks(method, pieces)
    if (required := result.design.require.sll_db) is not None:
        pieces = [(*span, required) for span in spans_without([(-reach, reach)], [lobe])]
        masks.append(stepped_line("Required level", pieces, "required"))
    return [mask for mask in masks if len(mask.x)]


def _shaped_masks(method: Shaped, beyond: list[tuple[float, float, float]]) -> list[Series]:
    """The upper mask runs over the whole cut, and the lower one under the sector."""
    shape = method.formed_beam
    angles = np.linspace(shape.from_deg, shape.to_deg, 80)
    top = powers_db(shape.field(np.sin(np.radians(angles))) ** 2)
    flat = [
        (*span, 0.0)
        for span in spans_without(shape.transitions, [n[:2] for n in method.null_sectors])
    ]
    before, after = (
        stepped_line(
            "",
            [piece for piece in beyond + flat if (piece[0] < shape.from_deg) == is_before],
            "limit",
        )
        for is_before in (True, False)
    )
    x, y = np.r_[before.x, angles, after.x], np.r_[before.y, top, after.y]
    lower = np.concatenate([[NOISE_FLOOR_DB], top - method.ripple_db, [NOISE_FLOOR_DB]])
    return [
        Series("Upper mask", x, y, None, "limit"),
        Series("Lower mask", np.pad(angles, 1, "edge"), lower, None, "floor"),
    ]


def stepped_line(name: str, pieces: Iterable[tuple[float, float, float]], style: Style) -> Series:
    """Level pieces, each from one angle to another."""
    x: list[float] = []
    y: list[float] = []
    for start, stop, height in sorted(pieces):
        # Many points keep the line an arc in the polar view; a gap parts pieces that do not touch.
        angles = ([np.nan] if x and start > x[-1] else []) + np.linspace(start, stop, 30).tolist()
        x, y = x + angles, y + [height] * len(angles)
    return Series(name, x, y, None, style)
