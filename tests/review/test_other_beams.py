"""Every kind of beam goes through the report, the comparison and the exports."""

import re

import pytest

from synthesis import solve
from synthesis.figures.report import report_html
from synthesis.files.exports import FORMATS, missing_for
from synthesis.review.comparison import Entry, comparison_table
from synthesis.review.matching import matched
from tests.designs import design, grid, line, solved

SECTOR = {"from_deg": -15, "to_deg": 15, "transition_deg": 14, "ripple_db": 2}
METHODS = {
    "shaped": SECTOR,
    "bayliss": {"sll_db": -22},
    "max_slope": {"sll_db": -22},
    "phase_only": {"nulls": [{"theta_deg": 40, "depth_db": -35}]},
    "thinned": {"count": 8},
    "min_sidelobe": {"hpbw_deg": 12},
}
HARDWARE = {
    "attenuator_step_db": 0.5,
    "phase_bits": 6,
    "phase_error_deg": 2,
    "trials": 10,
    "rounding": "nearest",
}


@pytest.mark.parametrize("array", [line(10), grid(10, 2)], ids=["line", "plane"])
@pytest.mark.parametrize("kind", METHODS)
@pytest.mark.slow
def test_the_report_and_every_export_are_written_with_nothing_undefined(kind, array):
    sections = {
        "hardware": HARDWARE,
        "frequency_hz": 1e10,
        "require": {"sll_db": -10, "bandwidth": 0.04},
    }
    result = solve(design(array, kind, **METHODS[kind], sections=sections))
    body = re.sub(r"<(script|style).*?</\1>", "", report_html(result), flags=re.DOTALL)
    assert not re.search(r"\b(None|nan|inf)\b", body)
    assert ("Monopulse ratio" in body) == (kind in ("bayliss", "max_slope"))
    assert ("Taper eff." in body) == (kind not in ("shaped", "bayliss", "max_slope"))
    assert all(FORMATS[name].content(result) for name in FORMATS if not missing_for(name, result))


def test_a_difference_beam_is_matched_by_difference_methods_on_its_own_axis():
    own = solved(grid(4, 14), "bayliss", sll_db=-25, axis="y")
    rivals = dict(matched(own, "level"))
    assert set(rivals) == {"bayliss", "max_slope"}
    assert rivals["max_slope"].result.design.method.axis == "y"
    assert rivals["max_slope"].result.metrics.sll_db == pytest.approx(own.metrics.sll_db, abs=0.03)


def test_unlike_beams_share_a_table_but_are_not_ranked_against_each_other():
    results = [solved(line(12), "shaped", **SECTOR), solved(line(12), "chebyshev", sll_db=-60)]
    table = comparison_table([Entry(result.title, result) for result in results])
    shaped, pencil = (dict(zip(table.columns, row, strict=True)) for row in table.rows)
    assert (shaped["HPBW (°)"], shaped["Ripple (dB)"], pencil["Ripple (dB)"]) == ("–", "2.00", "–")
    assert "Slope eff. (%)" not in table.columns
    assert {row for row, _ in table.marked} == {0}


def test_a_report_says_whose_limits_it_met_and_where_they_come_from():
    own = report_html(solved(grid(6, 6), "thinned", count=24))
    assert "<b>Compliant with its own limits</b>" in own
    assert "(1.3 times the full array&#x27;s)" in own
    assert "<figcaption>Phases" not in own
    sections = {"require": {"sll_db": -10}}
    required = report_html(solve(design(line(12), "shaped", **SECTOR, sections=sections)))
    assert "<b>Compliant</b>" in required
    assert "against the top of its ripple" in required
    assert "Steered to" not in required
