"""Masks against dense samples of the pattern, worked out from their definitions."""

import numpy as np
import pytest
from scipy.signal.windows import chebwin

from synthesis import DesignError, solve
from synthesis.figures.report import report_html
from synthesis.files.mask_points import read_mask_points
from synthesis.files.source import Source
from synthesis.review.masks import mask_blocks
from tests.designs import design, field, grid, line, scattered, solved, waves

STEPPED = {"over": "off_axis", "points": [[10, -25], [30, -25], [30, -35], [180, -35]]}
ZONE = {"over": "zone", "az_deg": [-20, 35], "el_deg": [18, 40], "level": -20}


def masked(*masks, **require):
    return {"require": {"masks": list(masks), **require}}


def margin(result):
    return result.margins["masks"][0]


def db(ratio):
    return 20 * np.log10(np.abs(ratio) + 1e-15)


def stepped_db(off_deg):
    return np.select([off_deg >= 30, off_deg >= 10], [-35, -25], np.inf)


def test_equal_sidelobes_stand_over_a_step_by_the_difference_of_levels():
    result = solved(line(32), "chebyshev", sll_db=-30, sections=masked(STEPPED))
    assert margin(result) == pytest.approx(-5, abs=1e-3)
    assert not result.compliant
    assert solved(line(32), "chebyshev", sll_db=-36, sections=masked(STEPPED)).compliant


def test_a_mask_binds_the_main_lobe_from_its_first_point():
    mask = {"over": "off_axis", "points": [[2, -20], [180, -20]]}
    phase = np.pi * np.sin(np.radians(2)) / 2
    flank_db = db(np.sin(16 * phase) / (16 * np.sin(phase)))
    assert margin(solved(line(16), sections=masked(mask))) == pytest.approx(
        -20 - flank_db, abs=1e-3
    )


def test_a_mask_is_held_inside_the_band_and_not_just_at_its_edges():
    mask = {"over": "cut", "points": [[-90, -38], [-5, -26]]}
    result = solved(
        line(24), "taylor", sll_db=-30, nbar=4, theta=10, sections=masked(mask, bandwidth=0.1)
    )
    theta = np.linspace(-90, -5, 3401)
    limit, peak = np.interp(theta, [-90, -5], [-38, -26]), np.abs(result.weights).sum()
    margins = [
        (limit - db(field(result, k * np.sin(np.radians(theta))) / peak)).min()
        for k in np.linspace(0.95, 1.05, 101)
    ]
    assert min(margins) < min(margins[0], margins[50], margins[-1]) - 0.2
    assert margin(result) == pytest.approx(min(margins), abs=0.02)


@pytest.mark.parametrize("bits", [None, 4])
def test_a_mask_off_the_beam_follows_it_over_a_span_of_scan(bits):
    taper = chebwin(20, 45)
    sections = masked(STEPPED, scan={"theta_deg": [-5, 25]})
    if bits:
        sections["hardware"] = {"phase_bits": bits, "rounding": "nearest"}
    result = solved(line(20), "weights", amplitudes=taper.tolist(), sections=sections)
    check, least = result.checks[-1], np.inf
    for steer in [*np.linspace(-5, 25, 61), check.point.theta_deg]:
        weights = result.worst_case.state(
            result.worst_case.point(np.array([np.sin(np.radians(steer)), 0]), 1.0)
        ).pattern.weights
        off = np.union1d(np.arange(-120, 120, 0.05), [-30, -10, 10, 30])
        off = off[np.abs(off + steer) <= 90]
        pattern = np.abs(waves(result.positions, np.sin(np.radians(off + steer))) @ weights)
        least = min(least, (stepped_db(np.abs(off)) - db(pattern / pattern.max())).min())
    assert margin(result) == pytest.approx(least, abs=0.02)


@pytest.mark.parametrize("array", [grid(10, 8), scattered(40, 4.0)], ids=["lattice", "scattered"])
def test_a_zone_stays_on_the_site_when_the_array_is_tilted(array):
    result = solved(
        array,
        sections=masked(ZONE) | {"mount": {"tilt_deg": 8}, "steer": {"az_deg": 10, "el_deg": -3}},
    )
    az, el = np.radians(np.meshgrid(np.linspace(-20, 35, 221), np.linspace(18, 40, 89)))
    up, ahead, tilt = np.sin(el), np.cos(el) * np.cos(az), np.radians(8)
    inside = field(result, np.cos(el) * np.sin(az), up * np.cos(tilt) + ahead * np.sin(tilt))
    highest_db = db(inside.max() / np.abs(result.weights).sum())
    assert margin(result) == pytest.approx(-20 - highest_db, abs=0.02)


@pytest.mark.parametrize(
    "request_",
    [
        design(line(12), "chebyshev", sll_db=-25, theta=15, sections={"element": {"kind": "wire"}}),
        design(
            {"kind": "cylinder", "n": 14, "radius": 4}, sections={"element": {"kind": "cosine"}}
        ),
        design(line(20), "bayliss", sll_db=-28, theta=-10),
    ],
    ids=["coupled", "curved", "difference"],
)
def test_a_mask_is_measured_on_the_true_field_of_any_array_and_beam(request_):
    result = solve(request_ | masked(STEPPED))
    steer, reach = request_["steer"]["theta_deg"], result.antenna.visible.cut_deg
    off = np.union1d(np.arange(-180, 180, 0.02), [-30, -10, 10, 30])
    off = off[np.abs(off + steer) <= reach]
    theta = np.radians(off + steer)
    power = result.measured.pattern.radiation.toward(
        np.column_stack([np.sin(theta), 0 * theta, np.cos(theta)])
    )
    levels_db = db(np.sqrt(power / power.max()))
    assert margin(result) == pytest.approx((stepped_db(np.abs(off)) - levels_db).min(), abs=0.01)


def test_levels_in_gain_and_in_power_differ_from_those_under_the_peak_by_the_budget():
    def margin_in(**unit):
        mask = {"over": "off_axis", "points": [[20, 0], [180, 0]], **unit}
        power = {"channel_dbm": 10, "loss_db": 1, "carrier_hz": 4e6}
        return margin(solved(line(10), sections=masked(mask) | {"power": power}))

    under_peak = margin_in()  # ten elements half a wavelength apart have 10 dBi
    assert margin_in(unit="dBi") == pytest.approx(under_peak - 10)
    assert margin_in(unit="dBm") == pytest.approx(under_peak - 29)
    assert margin_in(unit="dBW", per_hz=4000) == pytest.approx(under_peak - 29 + 30 + 30)


@pytest.mark.parametrize(
    ("standard", "levels"),
    [
        ("FCC 25.209 Ku", {2: 21.47, 8: 8, 10: 7, 40: 0}),
        ("FCC 25.218 Ku", {2: 7.47, 8: -6, 10: -7, 40: -14}),
        ("ITU-R S.465", {10: 7, 40: -8.05, 60: -10}),
    ],
)
def test_the_table_of_margins_lists_a_standards_own_levels(standard, levels):
    power = {"power": {"channel_dbm": 0, "carrier_hz": 1e6}}
    result = solved(line(64), sections=masked({"standard": standard}) | power)
    rows = [
        [float(cell.replace("−", "-")) for cell in row] for row in list(mask_blocks(result))[1].rows
    ]
    limits = {angle: limit for angle, _, limit, _ in rows}
    assert {angle: limits[angle] for angle in levels} == levels
    assert min(row[3] for row in rows) == pytest.approx(margin(result), abs=0.006)


def test_a_stored_beam_that_misses_a_mask_fails_the_design():
    notch = {"over": "cut", "points": [[38, -20], [42, -20]]}
    request_ = design(line(24), "chebyshev", sll_db=-30, sections=masked(notch))
    assert solve(request_).compliant
    assert margin(solve(request_ | {"beams": [{"theta_deg": 40}]})) == pytest.approx(-20, abs=1e-3)


def test_a_masks_name_stays_text_in_the_report():
    html = report_html(solved(line(16), sections=masked(STEPPED | {"name": "<img src=x>"})))
    assert "&lt;img src=x&gt;" in html
    assert "<img src=x>" not in html


@pytest.mark.parametrize(
    ("mask", "path"),
    [
        (STEPPED | {"unit": "dBm"}, "power.channel_dbm"),
        (STEPPED | {"points": [[30, -20], [10, -30]]}, "require.masks[0].points"),
        (STEPPED | {"points": [[0, -20], [10, -30]], "scale": "log"}, "require.masks[0].points"),
        (STEPPED | {"points": [[k / 10, -20] for k in range(401)]}, "require.masks[0].points"),
        (STEPPED | {"level": -3}, "require.masks[0].level"),
        (ZONE | {"az_deg": [120, 150]}, "require.masks[0]"),
        ({"standard": "none"}, "require.masks[0].standard"),
    ],
)
def test_a_bad_mask_is_refused_by_its_field(mask, path):
    with pytest.raises(DesignError) as refusal:
        solved(grid(4), sections=masked(mask))
    assert refusal.value.field == path


def test_a_masks_points_are_read_with_their_unit_and_the_rest_is_named():
    table = b"Off-axis angle (deg);Limit (dBi);Clause\n1,5;24,6;a\n7;7,9;b\n"
    points, unit, notes = read_mask_points(Source("", table, {}))
    assert (points, unit) == ([[1.5, 24.6], [7, 7.9]], "dBi")
    assert "Clause" in " ".join(notes)
