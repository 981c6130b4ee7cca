"""Azimuth and elevation, scan boxes, outlines, the sector element, EIRP and G/T, against closed forms."""

import numpy as np
import pytest

from synthesis import DesignError, solve
from tests.designs import design, grid, line, solved

BOX = {"az_deg": [-30, 30], "el_deg": [-10, 0]}


def test_a_beam_at_the_elevation_of_the_tilt_is_at_broadside():
    result = solved(grid(6), sections={"mount": {"tilt_deg": 6}, "steer": {"el_deg": -6}})
    assert result.weights == pytest.approx(np.ones(36))


def test_azimuth_and_elevation_steer_to_their_direction_cosines():
    result = solved(grid(4), sections={"steer": {"az_deg": -40, "el_deg": 25}})
    az, el = np.radians([-40, 25])
    left = result.weights * np.exp(
        2j * np.pi * result.positions @ [np.cos(el) * np.sin(az), np.sin(el)]
    )
    assert left == pytest.approx(np.full(16, left[0]))


def test_the_widths_in_azimuth_and_elevation_are_those_of_a_row_and_a_column():
    metrics = solved(grid(12, 6)).metrics
    assert metrics.hpbw_az_deg == pytest.approx(solved(line(12)).metrics.hpbw_deg, abs=1e-4)
    assert metrics.hpbw_el_deg == pytest.approx(solved(line(6)).metrics.hpbw_deg, abs=1e-4)


def test_a_box_passes_where_the_cone_round_it_shows_a_grating_lobe():
    panel = grid(8) | {"dy": 0.72}

    def level_margin(**scan):
        return solved(panel, sections={"require": {"sll_db": -12, **scan}}).margins["sll_db"]

    assert level_margin(scan=BOX) == pytest.approx(-12 - solved(line(8)).metrics.sll_db, abs=0.02)
    assert level_margin(scan_deg=30) == pytest.approx(-12, abs=0.02)


def test_the_least_directivity_of_a_box_is_at_its_far_corner():
    sections = {"element": {"kind": "sector"}, "mount": {"tilt_deg": -4}}
    boxed = solved(grid(6), sections=sections | {"require": {"directivity_dbi": 0, "scan": BOX}})
    corner = solved(grid(6), sections=sections | {"steer": {"az_deg": 30, "el_deg": -10}})
    assert boxed.margins["directivity_dbi"] == pytest.approx(
        corner.metrics.directivity_dbi, abs=0.01
    )


def test_the_sector_element_is_three_decibels_down_at_half_its_widths():
    element = {"kind": "sector", "hpbw_az_deg": 80, "hpbw_el_deg": 20}
    metrics = solved(grid(2, spacing=0.001), sections={"element": element}).metrics
    at_half_power = np.sqrt(10 * np.log10(2) / 3)
    assert (metrics.hpbw_az_deg, metrics.hpbw_el_deg) == pytest.approx(
        (80 * at_half_power, 20 * at_half_power), abs=0.01
    )


@pytest.mark.parametrize(
    ("outline", "share"),
    [("rectangle", 1), ("ellipse", np.pi / 4), ("octagon", 2 * np.sqrt(2) - 2), ("hexagon", 0.75)],
)
def test_an_outline_keeps_its_share_of_the_lattice_and_measures_as_those_places(outline, share):
    result = solved(grid(20) | {"outline": outline}, theta=20, phi=30)
    assert len(result.weights) / 400 == pytest.approx(share, abs=0.025)
    listed = solved({"kind": "custom", "positions": result.positions.tolist()}, theta=20, phi=30)
    for key in ("sll_db", "directivity_dbi", "hpbw_deg"):
        assert result.metrics.by_key[key] == pytest.approx(listed.metrics.by_key[key], abs=1e-3)


def test_eirp_and_g_over_t_of_a_tapered_line():
    taper = np.array([1, 2, 3, 3, 2, 1]) / 3
    power = {"channel_dbm": 20, "loss_db": 1.5, "noise_figure_db": 2, "sky_k": 50}
    result = solved(
        line(6),
        "weights",
        amplitudes=taper.tolist(),
        sections={"power": power, "require": {"eirp_dbm": 31}},
    )
    directivity_dbi = 10 * np.log10(taper.sum() ** 2 / (taper**2).sum())
    eirp_dbm = 18.5 + 20 * np.log10(taper.sum())
    assert result.metrics.eirp_dbm == pytest.approx(eirp_dbm)
    assert result.metrics.g_over_t_db == pytest.approx(
        directivity_dbi - 10 * np.log10(50 + 290 * (10**0.35 - 1))
    )
    assert result.margins["eirp_dbm"] == pytest.approx(eirp_dbm - 31)
    assert not result.compliant


def test_coupled_elements_radiate_their_realised_gain():
    metrics = solved(
        line(4), sections={"element": {"kind": "wire"}, "power": {"channel_dbm": 0}}
    ).metrics
    assert metrics.eirp_dbm == pytest.approx(10 * np.log10(4) + metrics.realised_gain_dbi)
    assert metrics.g_over_t_db is None


@pytest.mark.parametrize(
    ("array", "sections", "path"),
    [
        (grid(4), {"steer": {"theta_deg": 5, "az_deg": 5}}, "steer"),
        (grid(4), {"steer": {"az_deg": 120}}, "steer"),
        (line(8), {"steer": {"az_deg": 10, "el_deg": 10}}, "steer"),
        (grid(4), {"require": {"scan": BOX | {"az_deg": [-100, 100]}}}, "require.scan"),
        (grid(4), {"require": {"scan": BOX, "scan_deg": 20}}, "require.scan"),
        (line(8), {"require": {"scan": BOX}}, "require.scan"),
        (line(8), {"require": {"hpbw_el_deg": 10}}, "require.hpbw_el_deg"),
        (line(8), {"require": {"eirp_dbm": 40}}, "power.channel_dbm"),
        (line(8), {"require": {"g_over_t_db": 0}}, "power.noise_figure_db"),
    ],
)
def test_what_cannot_be_checked_is_refused_by_its_field(array, sections, path):
    with pytest.raises(DesignError) as refusal:
        solve(design(array, sections=sections))
    assert refusal.value.field == path
