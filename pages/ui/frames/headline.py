"""The headline metrics of a result."""

from html import escape
from typing import NamedTuple

from synthesis import Result, distance_from_optimum
from synthesis.design.pattern_advice import grating_text
from synthesis.notation import degrees, percent, text, typeset
from synthesis.quantities import field_db
from synthesis.studies.coupling import cross_pol_text, vswr_text
from synthesis.studies.summary import covered_text, proof_text
from synthesis.studies.wording import in_plain_words


class Card(NamedTuple):
    label: str
    value: str
    remark: str = ""
    missed: bool = False


def _cards_html(cards: list[Card], note: str) -> str:
    cells = "".join(
        f'<div class="{"missed" * card.missed}"><dt>{escape(card.label)}</dt>'
        f"<dd>{escape(card.value)}<small>{escape(card.remark)}</small></dd></div>"
        for card in cards
    )
    beneath = f'<p class="ml-note">{escape(note)}</p>' if note else ""
    return f'<dl class="ml-headline">{cells}</dl>{beneath}'


def headline_html(result: Result) -> str:
    metrics = result.metrics
    # A requirement outranks the design's own limit on the same metric.
    checks = sorted(result.checks, key=lambda check: check.is_required)
    asked = {check.field.partition(".")[2]: check for check in checks}

    def card(label: str, metric: str, value: str, remark: str) -> Card:
        if check := asked.get(metric):
            verdict = "meets" if check.passed else "misses"
            remark = f"{verdict} {check.quantity.text(check.limit)}"
            if covered_text(result) and (check.is_required or not check.passed):
                remark = f"worst {check.quantity.text(check.value)}; {remark}"
            remark = typeset(remark).replace(" dB", "\u00a0dB")
        return Card(
            label,
            value,
            remark,
            bool(check and not check.passed and check in result.deciding_checks),
        )

    level = "none" if metrics.sll_db is None else text(metrics.sll_db, 2, " dB")
    cards = [
        card("Sidelobe level", "sll_db", level, "highest other lobe in view"),
        card(
            "Half-power width",
            "hpbw_deg",
            degrees(metrics.hpbw_deg),
            f"null to null {degrees(metrics.fnbw_deg)}",
        ),
        card(
            "Directivity",
            "directivity_dbi",
            text(metrics.directivity_dbi, 2, " dBi"),
            f"D = {metrics.directivity:.5g}",
        ),
        card(
            "Taper efficiency",
            "taper_efficiency",
            percent(metrics.taper_efficiency),
            f"aperture {percent(metrics.aperture_efficiency)}",
        ),
    ]
    note = ""
    if "hpbw_cross_deg" in asked or result.antenna.view.dimensions == 2:
        across = degrees(metrics.hpbw_cross_deg)
        cards.insert(2, card("Width across the cut", "hpbw_cross_deg", across, "at half power"))
    if metrics.realised_gain_dbi is not None:
        gain, remark = (
            text(metrics.realised_gain_dbi, 2, " dBi"),
            f"cross-polar {cross_pol_text(metrics.cross_pol_db, ' dB')}",
        )
        cards.append(card("Realised gain", "realised_gain_dbi", gain, remark))
        if (worst := metrics.active_reflection) is not None:
            remark = f"{text(field_db(worst))} dB, VSWR {vswr_text(worst)}"
            cards.append(card("Active reflection", "active_reflection", text(worst, 3), remark))
        note = proof_text(result)
    elif result.antenna.array.in_view == "cut":
        distance = distance_from_optimum(result)
        wider = distance.beam_broadening
        cards += [
            Card(
                "Directivity given up",
                text(distance.directivity_loss_db, 2, " dB"),
                "against the best at this SLL",
            ),
            Card(
                "Beam broadening",
                text(wider and 100 * wider, 1, "%"),
                "against Dolph's at this SLL",
            ),
        ]
        # A grating lobe has a warning of its own.
        reason = "" if grating_text(result.measured) else in_plain_words(distance.note)
        note = f"{proof_text(result)} {reason}"
    elif (level_db := result.details.get("region_level_db")) is not None:
        cards += [
            Card(
                "Optimised level",
                text(level_db, 2, " dB"),
                f"highest outside Ω = {degrees(result.details['half_width_deg'])}",
            ),
            Card(
                "Lower bound",
                text(result.details["lower_bound_db"], 2, " dB"),
                "no weights can do better",
            ),
        ]
    return _cards_html(cards, note.strip())
