"""The headline metrics of a result."""

from html import escape
from typing import NamedTuple

from synthesis.design.distance import distance_from_optimum
from synthesis.design.pattern_advice import grating_text
from synthesis.design.places import steering_text
from synthesis.design.result import Result
from synthesis.methods.thinned.method import Thinned
from synthesis.notation import degrees, percent, text, typeset
from synthesis.notices import Heuristic
from synthesis.quantities import field_db, frequency_text
from synthesis.spec.limits import HeldOver
from synthesis.spec.measurands import SectorLevel
from synthesis.studies.coupling import cross_pol_text, vswr_text
from synthesis.studies.monopulse import monopulse_ratio, sum_beam
from synthesis.studies.summary import (
    covered_text,
    depth_text,
    own_steering_text,
    proof_text,
    region_text,
)
from synthesis.studies.wording import in_plain_words

_ACROSS = "Width across the cut"
_MOST_CARDS = 7
"""The cards that fit on one row of a window 1366 pixels wide."""


class Card(NamedTuple):
    label: str
    value: str
    remark: str = ""
    missed: bool = False


def headline_html(result: Result) -> str:
    cards, note = _beam_cards(result), proof_text(result)
    if required := _mask_cards(result) + _power_cards(result):
        cards += _port_cards(result) + required
    elif result.metrics.realised_gain_dbi is not None:
        cards += _port_cards(result)
    elif isinstance(result.design.method, Thinned):
        on, count = int((result.weights != 0).sum()), len(result.weights)
        cards.append(Card("Elements on", f"{on} of {count}", f"filled {percent(on / count)}"))
    elif result.design.method.is_for_nulls:
        cards += _null_cards(result)
    elif covered_text(result):
        pass  # the distance from the optimum would be that of this steering alone
    elif result.antenna.array.in_view == "cut" and not result.antenna.beam:
        more, reason = _distance_cards(result)
        cards, note = cards + more, f"{note} {reason}"
    elif result.details.get("region_level_db") is not None:
        cards, note = cards + _proof_cards(result), ""
    if (
        len(cards) + bool(covered_text(result)) > _MOST_CARDS
        and result.design.require.hpbw_cross_deg is None
    ):
        cards = [card for card in cards if card.label != _ACROSS]
    note = " ".join([note, *(w for w in result.warnings if isinstance(w, Heuristic))]).strip()
    cells = "".join(
        f'<div class="{"missed" if card.missed else ""}"><dt>{escape(card.label)}</dt>'
        f"<dd>{escape(card.value)}<small>{escape(card.remark)}</small></dd></div>"
        for card in cards
    )
    beneath = f'<p class="ml-note">{escape(note)}</p>' if note else ""
    return f'<dl class="ml-headline">{_steering_cell(result)}{cells}</dl>{beneath}'


def _steering_cell(result: Result) -> str:
    """Where the large figures are measured, if worst cases stand beneath them."""
    if not covered_text(result):
        return ""
    where = [steering_text(result.design, result.worst_case.antenna, result.worst_case.own, ".4g")]
    where = where if result.antenna.can_be_steered else []
    if result.design.require.bandwidth:
        hertz = result.design.frequency_hz
        where.append(frequency_text(hertz) if hertz else "f₀")
    title = own_steering_text(result).strip().capitalize()
    return f'<div class="where"><dt>{escape(title)}</dt><dd>{escape(typeset(", ".join(where)))}</dd></div>'


def _card(result: Result, label: str, key: str, value: str, remark: str) -> Card:
    """A limit on the key takes the remark's place. A requirement outranks the design's own."""
    own = [check for check in result.checks if check.limit.key == key]
    if not (check := max(own, key=lambda check: check.is_required, default=None)):
        return Card(label, value, remark)
    remark = f"{'meets' if check.passed else 'misses'} {check.bound_text}"
    if covered_text(result) and check.limit.held_over is not HeldOver.DESIGN_POINT:
        remark = f"worst {check.value_text}" + ("" if check.passed else ": a miss")
    elif check.value_text != check.quantity.text(check.value):  # it misses by a hair
        value = typeset(check.value_text)
    is_missed = not check.passed and check in result.deciding_checks
    return Card(label, value, typeset(remark).replace(" dB", "\u00a0dB"), is_missed)


def _beam_cards(result: Result) -> list[Card]:
    """Only the metrics that the beam has."""
    m = result.metrics
    level = "none" if m.sll_db is None else text(m.sll_db, 2, " dB")
    where = "highest other lobe in view" if m.ripple_db is None else "against the mask's top"
    sidelobes = _card(result, "Sidelobe level", "sll_db", level, where)
    gain = _card(
        result,
        "Directivity",
        "directivity_dbi",
        text(m.directivity_dbi, 2, " dBi"),
        f"D = {m.directivity:.5g}",
    )
    if m.ripple_db is not None:
        ripple = _card(result, "Ripple", "ripple_db", text(m.ripple_db, 2, " dB"), "")
        evenness = Card(
            "Power-loss eff.", percent(m.power_loss_efficiency), "how even the amplitudes are"
        )
        return [sidelobes, ripple, gain, evenness]
    if m.null_depth_db is not None:
        depth = depth_text(m.null_depth_db, " dB")
        slope = Card("Slope efficiency", percent(m.slope_efficiency), "against a linear ramp")
        return [
            sidelobes,
            slope,
            Card("Null depth", depth, "in the steering direction"),
            gain,
            *_sum_cards(result),
        ]
    width = _card(
        result,
        "Half-power width",
        "hpbw_deg",
        degrees(m.hpbw_deg),
        f"null to null {degrees(m.fnbw_deg)}",
    )
    across = _card(result, _ACROSS, "hpbw_cross_deg", degrees(m.hpbw_cross_deg), "at half power")
    has_two = (
        result.antenna.visible.dimensions == 2 or result.design.require.hpbw_cross_deg is not None
    )
    require = result.design.require
    if m.hpbw_az_deg and (
        result.design.steer.is_of_site or require.hpbw_az_deg or require.hpbw_el_deg
    ):
        width, across = (
            _card(result, f"Width in {angle}", key, degrees(m.by_key[key]), "at half power")
            for angle, key in (("azimuth", "hpbw_az_deg"), ("elevation", "hpbw_el_deg"))
        )
    lost_in = "loads" if result.design.method.kind == "thinned" else "attenuators"
    remark = f"{percent(m.aperture_efficiency)} with {lost_in}"
    taper = _card(
        result, "Taper efficiency", "taper_efficiency", percent(m.taper_efficiency), remark
    )
    return [sidelobes, width, *([across] if has_two else []), gain, taper]


def _mask_cards(result: Result) -> list[Card]:
    checks = [check for check in result.checks if check.limit.mask]
    if not (margins := [check.margin for check in checks if check.margin is not None]):
        return []
    missed = sum(not check.passed for check in checks)
    remark = f"misses {missed} of {len(checks)}" if missed else "meets every mask"
    return [
        Card("Mask margin", text(min(margins), 2, " dB"), f"worst case; {remark}", bool(missed))
    ]


def _power_cards(result: Result) -> list[Card]:
    metrics, backoff_db = result.metrics, result.antenna.power.backoff_db
    backed_off = f"backed off {text(backoff_db)}\u00a0dB" if backoff_db >= 0.005 else ""
    known = (
        ("EIRP", "eirp_dbm", " dBm", backed_off or "at the main peak"),
        ("G/T", "g_over_t_db", " dB/K", "at the main peak"),
    )
    return [
        _card(result, label, key, text(value, 2, unit), remark)
        for label, key, unit, remark in known
        if (value := metrics.by_key[key]) is not None
    ]


def _sum_cards(result: Result) -> list[Card]:
    if not ((summed := sum_beam(result)) and (ratio := monopulse_ratio(result))):
        return []
    m = summed.metrics
    return [
        Card("Monopulse slope", f"{ratio[2]:#.3g} /°", "of Δ/Σ at the null"),
        Card("Sum beam", text(m.directivity_dbi, 2, " dBi"), f"HPBW {degrees(m.hpbw_deg)}"),
    ][: 1 if result.metrics.realised_gain_dbi else 2]


def _null_cards(result: Result) -> list[Card]:
    nulls = [check for check in result.checks if isinstance(check.limit.measurand, SectorLevel)]
    if not (worst := min(nulls, key=lambda check: check.margin or 0, default=None)):
        return []
    label = "Null" if len(nulls) == 1 else "Worst null"
    return [_card(result, label, worst.limit.key, text(worst.value, 2, " dB"), "")]


def _port_cards(result: Result) -> list[Card]:
    m = result.metrics
    if m.realised_gain_dbi is None:
        return []
    remark = f"cross-polar {cross_pol_text(m.cross_pol_db, ' dB')}"
    cards = [
        _card(
            result,
            "Realised gain",
            "realised_gain_dbi",
            text(m.realised_gain_dbi, 2, " dBi"),
            remark,
        )
    ]
    if (worst := m.active_reflection) is not None:
        remark = f"{text(field_db(worst))} dB, VSWR {vswr_text(worst)}"
        cards.append(
            _card(result, "Active reflection", "active_reflection", text(worst, 3), remark)
        )
    return cards


def _distance_cards(result: Result) -> tuple[list[Card], str]:
    distance = distance_from_optimum(result)
    wider = distance.beam_broadening
    cards = [
        Card(
            "Directivity given up",
            text(distance.directivity_loss_db, 2, " dB"),
            "against the best at this SLL",
        ),
        Card("Beam broadening", text(wider and 100 * wider, 1, "%"), "against Dolph's at this SLL"),
    ]
    # A grating lobe has a warning of its own.
    return cards, "" if grating_text(result.measured) else in_plain_words(distance.note)


def _proof_cards(result: Result) -> list[Card]:
    level_db, bound_db = (result.details[key] for key in ("region_level_db", "lower_bound_db"))
    cards = [Card("Optimised level", text(level_db, 2, " dB"), f"highest {region_text(result)}")]
    if result.antenna.beam:  # whose sidelobe level is that very one, unless there is more in view
        cards = cards if abs(level_db - result.measured.lobes.level_db) > 0.005 else []
    whose = " with this main lobe" if "main_lobe_deg" in result.details else ""
    bound = Card("Lower bound", text(bound_db, 2, " dB"), f"no weights{whose} can do better")
    return cards + ([bound] if bound_db is not None else [])
