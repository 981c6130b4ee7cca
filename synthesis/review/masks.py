"""Each mask of a requirement against the pattern, angle by angle, where it is worst."""

from collections.abc import Iterator

import numpy as np

from synthesis.design.places import point_text, worst_place_text
from synthesis.design.result import Result, kept_with_result
from synthesis.notation import percent, text, typeset
from synthesis.spec.limits import Check
from synthesis.spec.masks import ByAngle, MaskedPattern
from synthesis.studies.blocks import Block, Chart, Series, Table

_SHOWN_UNDER_DB = 25
"""How far a chart reaches under the mask's lowest level."""


@kept_with_result
def _listed(result: Result, check: Check) -> tuple[ByAngle, str]:
    """A mask's levels by angle at its worst operating point, and a sentence on where that is."""
    assert check.limit.mask
    masked = MaskedPattern(check.limit.mask, result.state_at(check))
    where = point_text(result.design, masked.antenna, check.point)
    where = (
        f"{where[0].upper()}{where[1:]}"
        if check.beam is None
        else f"Stored beam {check.beam + 1}, {where}"
    )
    return masked.by_angle(), typeset(f"{where}. {worst_place_text(masked)}")


def standard_text(result: Result, check: Check) -> str:
    """For a standard's mask: its edition, and how the pattern stands against its allowance."""
    if not ((mask := check.limit.mask) and mask.edition):
        return ""
    sentence = f"{mask.name} is applied strictly, from {mask.edition}; check the text in force."
    if not (allowance := mask.allowance):
        return sentence
    sentence += (
        f" The rule allows {allowance.excess_db:g} dB over it at {100 * allowance.share:g}% of the angles "
        f"past {allowance.from_deg:g}°."
    )
    if check.passed:
        return sentence
    masked, listed = MaskedPattern(mask, result.state_at(check)), _listed(result, check)[0]
    off_deg = (
        listed.angles_deg if masked.is_area else np.abs(listed.angles_deg - check.point.theta_deg)
    )
    if (is_past := off_deg > allowance.from_deg).sum() < 2:
        return sentence
    excess, widths = (
        (listed.levels - listed.limits)[is_past],
        np.gradient(listed.angles_deg)[is_past],
    )
    share = float(widths[excess > 0].sum() / widths.sum())
    by_how_much = f", by up to {text(float(excess.max()))} dB" if share else ""
    return f"{sentence} Here {percent(share)} of those are over{by_how_much}."


def mask_blocks(result: Result, most_rows: int | None = None) -> Iterator[Block]:
    """Nothing for a design with no mask. With ``most_rows``, a table has only its least margins."""
    masks = [(check, check.limit.mask) for check in result.checks if check.limit.mask]
    for number, (check, mask) in enumerate(masks, 1):
        (title, angles, levels, limits), note = _listed(result, check)
        if not len(angles):
            continue
        margins, floor = limits - levels, float(limits.min()) - _SHOWN_UNDER_DB
        worst = int(margins.argmin())
        # A gap parts the stretches of a mask that lie on both sides of the beam.
        gaps = 1 + np.flatnonzero(np.diff(angles) > 1.5)
        x, shown, bound = (
            np.insert(v, gaps, np.nan) for v in (angles, np.maximum(levels, floor), limits)
        )
        series = [
            Series("Highest level", x, shown, result.design.method.kind),
            Series("Mask", x, bound, None, "required"),
            Series(
                f"Least margin {text(margins[worst])} dB",
                [angles[worst]],
                [levels[worst]],
                None,
                "highest",
            ),
        ]
        unit, name = (
            mask.unit_text,
            f"{number}: {mask.name}" if mask.name != f"mask {number}" else str(number),
        )
        span = (floor, float(max(levels.max(), limits.max())) + 3)
        yield Chart(f"Mask {name}", title, f"Level ({unit})", series, note, span)
        kept = np.arange(len(angles))
        if most_rows:
            troughs = np.flatnonzero(
                (np.diff(margins, prepend=np.inf) < 0) & (np.diff(margins, append=np.inf) >= 0)
            )
            kept = np.sort(troughs[np.argsort(margins[troughs])][:most_rows])
        rows = [[text(values[i]) for values in (angles, levels, limits, margins)] for i in kept]
        missed = frozenset(
            (row, 3) for row, i in enumerate(kept) if not check.limit.holds(-margins[i])
        )
        columns = (title, f"Level ({unit})", f"Limit ({unit})", "Margin (dB)")
        heading = f"{'Least margins' if most_rows else 'Margins by angle'}, mask {name}"
        yield Table(heading, columns, rows, note, missed, f"mask-{number}-margins.csv")
