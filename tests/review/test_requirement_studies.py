"""What the app and the report show of masks, power and a scan volume."""

import base64

import numpy as np
import pytest

from synthesis.figures.report import report_html
from synthesis.figures.site import site_figure
from synthesis.review.margin_maps import margin_maps
from synthesis.review.power_study import power_blocks
from synthesis.review.proposals import proposals, ranked
from synthesis.review.yields import mask_trials, yield_blocks
from synthesis.studies.power import gain_account
from tests.designs import grid, line, solved, waves

MASK = {"over": "off_axis", "points": [[12, -25], [180, -25]]}
PANEL = {
    "element": {"kind": "sector"},
    "mount": {"tilt_deg": 6},
    "steer": {"az_deg": 20, "el_deg": -8},
    "power": {"channel_dbm": 30},
}


def number(cell):
    return float(cell.replace("−", "-").split()[0])


def unpacked(values):
    return np.frombuffer(base64.b64decode(values["bdata"]), "<f4")


@pytest.mark.parametrize("taper_by", ["attenuators", "dividers", "drive"])
def test_the_account_of_gain_adds_up_to_one_eirp_whatever_makes_the_taper(taper_by):
    power = {"channel_dbm": 20, "loss_db": 1.5, "taper_by": taper_by}
    result = solved(line(4), "weights", amplitudes=[0.5, 1, 1, 0.5], sections={"power": power})
    rows = {term: number(value) for term, value, _ in gain_account(result).rows}
    lost_db = 10 * np.log10(2.5 / 4) if taper_by == "attenuators" else 0
    assert rows["Gain at the input"] == pytest.approx(
        10 * np.log10(9 / 2.5) + lost_db - 1.5, abs=0.006
    )
    assert rows["EIRP"] == pytest.approx(20 + 20 * np.log10(3) - 1.5, abs=0.006)
    assert rows["Gain at the input"] + rows["Strongest channel"] + rows[
        "All channels"
    ] == pytest.approx(rows["EIRP"], abs=0.016)


def test_the_back_off_against_scan_is_that_of_a_plain_sum():
    mask = {"over": "off_axis", "unit": "dBm", "points": [[15, 30], [180, 30]]}
    result = solved(line(16), sections={"power": {"channel_dbm": 30}, "require": {"masks": [mask]}})
    table = list(power_blocks(result))[-1]
    column = table.columns.index("Back-off needed (dB)")
    for row in table.rows[::6]:
        steering, theta = number(row[0]), np.linspace(-90, 90, 18001)
        u = np.sin(np.radians(theta[np.abs(theta - steering) >= 15 - 1e-9])) - np.sin(
            np.radians(steering)
        )
        expected = 20 * np.log10(np.abs(waves(result.positions, u).sum(axis=1)).max())
        assert number(row[column]) == pytest.approx(expected, abs=0.011)
        assert number(row[column + 1]) == pytest.approx(
            30 + 20 * np.log10(16) - expected, abs=0.016
        )


def test_each_cell_of_the_margin_map_is_the_margin_of_that_beam():
    require = {"eirp_dbm": 58, "scan": {"az_deg": [-60, 60], "el_deg": [-10, 0]}}
    result = solved(grid(4, 8), sections=PANEL | {"require": require})
    (drawn,) = margin_maps(result)
    for row, column in ((0, 0), (2, 5), (-1, -1)):
        steer = {"az_deg": drawn.x[column], "el_deg": drawn.y[row]}
        alone = solved(grid(4, 8), sections=PANEL | {"steer": steer})
        assert drawn.margins[row, column] == pytest.approx(alone.metrics.eirp_dbm - 58, abs=1e-4)
    assert drawn.margins.min() == pytest.approx(result.margins["eirp_dbm"], abs=0.01)
    assert abs(drawn.worst[0]) == pytest.approx(60, abs=1e-3)


@pytest.mark.parametrize(
    ("view", "key", "beam_deg"), [("Az cut", "hpbw_az_deg", 20), ("El cut", "hpbw_el_deg", -8)]
)
def test_a_cut_in_a_sites_angle_shows_the_beam_where_it_is_steered(view, key, beam_deg):
    result = solved(grid(12, 12), sections=PANEL)
    curve = site_figure(result, view)["data"][0]
    angles, levels = unpacked(curve["x"]), unpacked(curve["y"])
    assert angles[levels.argmax()] == pytest.approx(beam_deg, abs=0.6)
    assert np.ptp(angles[levels > -3.01]) == pytest.approx(result.metrics.by_key[key], abs=0.5)


def test_the_report_of_a_panel_speaks_in_azimuth_and_elevation():
    require = {"eirp_dbm": 50, "scan": {"az_deg": [-30, 30], "el_deg": [-10, 0]}}
    html = report_html(solved(grid(3, 4), "max_gain", sections=PANEL | {"require": require}))
    for title in (
        "Cut in elevation",
        "Margin of the EIRP over the scan volume",
        "Gain at the input",
    ):
        assert title in html


@pytest.mark.parametrize("scan_deg", [0, 20])
def test_a_trial_passes_the_mask_only_if_a_plain_sweep_of_it_does(scan_deg):
    hardware = {"amplitude_error_db": 0.4, "phase_error_deg": 3, "trials": 120, "seed": 3}
    require = {"masks": [MASK], "scan_deg": scan_deg}
    result = solved(
        line(24), "chebyshev", sll_db=-30, sections={"hardware": hardware, "require": require}
    )
    random, errors = np.random.default_rng(3), result.design.hardware.errors
    tapers = result.weights * np.array([errors.draw(random, 24) for _ in range(120)])
    peaks, highest = (
        np.abs(waves(result.positions, np.linspace(-0.01, 0.01, 41)) @ tapers.T).max(axis=0),
        0,
    )
    for steering in np.unique(np.linspace(-scan_deg, scan_deg, 21)):
        theta = steering + np.r_[-np.linspace(12, 110, 1961), np.linspace(12, 110, 1961)]
        u = np.sin(np.radians(theta.clip(-90, 90))) - np.sin(np.radians(steering))
        highest = np.maximum(highest, np.abs(waves(result.positions, u) @ tapers.T).max(axis=0))
    expected = 20 * np.log10(highest / peaks) + 25
    assert mask_trials(result, result.design.hardware) == pytest.approx(expected, abs=0.03)
    assert 0.1 < (share := np.mean(expected <= 0.02)) < 0.95
    table = next(block for block in yield_blocks(result) if block.title == "Yield")
    assert table.rows[0][0] == "Yield at the masks"
    assert float(table.rows[0][1].split("%")[0]) == pytest.approx(100 * share, abs=1)


def test_under_a_mask_the_most_gain_is_proposed_and_needs_no_more_elements_than_a_taper():
    mask = {"over": "off_axis", "points": [[7, -20], [25, -20], [25, -35], [180, -35]]}
    wanted = solved(line(8), sections={"require": {"masks": [mask]}}).design
    found = ranked(list(proposals(wanted, square=False)))
    counts = {title: len(result.weights) for title, result, _ in found if result}
    assert all(result.compliant for _, result, _ in found if result)
    assert counts["Most gain"] == min(counts.values()) < counts["Taylor"]
