import csv
import io

import numpy as np
import openpyxl
import pytest

from synthesis import DesignError
from synthesis.design.beam_sets import beam_grid, beam_range
from synthesis.files.exports import FORMATS
from synthesis.review.worst_case import worst_case_chart
from synthesis.review.yields import trials_of
from tests.designs import field, grid, line, scattered, solved, waves

STEPS = {
    "attenuator_step_db": 0.25,
    "attenuator_range_db": 31.75,
    "phase_bits": 5,
    "rounding": "nearest",
}


def with_beams(array, method, angles, keys=None, **sections):
    beams = [
        dict(zip(("theta_deg", "phi_deg"), np.atleast_1d(a).tolist(), strict=False)) for a in angles
    ]
    return solved(array, method, sections=sections | {"beams": beams}, **(keys or {}))


def table_of(result):
    return list(csv.DictReader(FORMATS["beam-table"].content(result).decode().splitlines()))


def test_a_grid_points_where_azimuth_and_elevation_say():
    beams = beam_grid((-40, 40, 3), (-20, 0, 2))
    theta, phi = np.radians([list(beam.values()) for beam in beams]).T
    az, el = (np.radians(angles).ravel() for angles in np.meshgrid([-40, 0, 40], [-20, 0]))
    assert np.sin(theta) * np.cos(phi) == pytest.approx(np.sin(az) * np.cos(el), abs=1e-5)
    assert np.sin(theta) * np.sin(phi) == pytest.approx(np.sin(el), abs=1e-5)
    assert beams[3:] == beam_range((-40, 40, 3), 0)


def test_the_requirement_is_held_at_each_beam():
    """A uniform line's beam widens as 1 / cos θ: 3.17° at broadside, and 6.4° at 60°."""
    result = with_beams(line(32), "uniform", [0, 30, -60], require={"hpbw_deg": 5})
    assert [beam["compliant"] for beam in result.to_dict()["beams"]] == [True, True, False]
    assert not result.compliant
    assert result.checks[0].value == pytest.approx(3.174 / 0.5, rel=0.01)
    assert "at beam 3 (θ = -60°)" in result.warnings[0]


def test_gain_and_pointing_error_are_those_of_the_beams_own_weights():
    element = {"kind": "cosine", "exponent": 1}
    beam = with_beams(line(8), "binomial", [50], element=element).beams[0]
    theta = np.radians(np.linspace(0, 90, 90_001))
    peak = np.degrees(theta[(field(beam, np.sin(theta)) * np.cos(theta)).argmax()])
    assert beam.pointing_error_deg == pytest.approx(50 - peak, abs=2e-3)
    loss_db = 10 * np.log10(np.mean((np.array([1, 7, 21, 35]) / 35) ** 2))
    assert beam.gain_dbi == pytest.approx(beam.metrics.directivity_dbi + loss_db)


def test_a_null_stays_where_it_is_while_the_beam_moves():
    keys = {"half_width_deg": 12, "nulls": [{"theta_deg": 50, "depth_db": -60}]}
    for beam in with_beams(line(16), "min_sidelobe", [-20, 10], keys).beams:
        toward = field(beam, np.sin(np.radians([50, beam.design.aim.theta_deg])))
        assert toward[0] / toward[1] < 1.01e-3


def test_a_beam_that_the_method_cannot_make_is_reported_and_missed():
    result = with_beams(line(16, 0.7), "max_directivity", [0, 50], {"sll_db": -25})
    assert [beam.met for beam in result.beams] == [True, False]
    assert np.abs(result.beams[1].weights) == pytest.approx(np.abs(result.weights))
    assert "grating lobe" in " ".join(result.warnings)


def test_the_codes_alone_give_each_beams_weights():
    array = grid(5, 3) | {"failed": [7]}
    result = with_beams(array, "chebyshev", [(25, 40), (-10, 0)], {"sll_db": -20}, hardware=STEPS)
    rows = table_of(result)
    assert [(row["beam"], row["element"], row["row"], row["column"]) for row in rows[20:22]] == [
        ("2", "6", "2", "1"),
        ("2", "7", "2", "2"),
    ]
    for row, weight in zip(
        rows, np.concatenate([beam.weights for beam in result.beams]), strict=True
    ):
        if row["element"] == "7":
            assert (row["on"], row["attenuator code"], weight) == ("0", "", 0)
            continue
        depth, phase = 0.25 * int(row["attenuator code"]), 360 / 32 * int(row["phase code"])
        assert (float(row["attenuation (dB)"]), float(row["phase (deg)"])) == pytest.approx(
            (depth, phase)
        )
        assert weight == pytest.approx(10 ** (-depth / 20) * np.exp(1j * np.radians(phase)))
    sheet = openpyxl.load_workbook(io.BytesIO(FORMATS["xlsx"].content(result)))["Beams"]
    titles, *cells = sheet.values
    assert list(titles) == list(rows[0])
    assert cells == [tuple(float(v) if v else None for v in row.values()) for row in rows]


def test_with_no_beams_or_steps_the_table_holds_the_own_steering_and_no_codes():
    rows = table_of(solved(scattered(5), theta=20))
    assert {(r["theta (deg)"], r["row"], r["phase code"], r["attenuation (dB)"]) for r in rows} == {
        ("20", "", "", "0")
    }


def test_yield_covers_the_beams():
    hardware, require = {"phase_error_deg": 1, "trials": 20}, {"sll_db": -20}
    results = (
        with_beams(
            line(16, 0.7), "chebyshev", [a], {"sll_db": -30}, hardware=hardware, require=require
        )
        for a in (5, 50)
    )
    assert [trials_of(r, r.design.hardware, -20).yield_at(-20).share for r in results] == [1, 0]


def test_the_worst_pattern_of_a_plane_is_cut_through_its_worst_lobe():
    result = with_beams(scattered(30), "uniform", [(0, 0), (40, 70)], require={"sll_db": -20})
    pattern, _, mark = worst_case_chart(result).series
    u, v = np.meshgrid(*[np.linspace(-1, 1, 401)] * 2)
    beam = result.beams[result.checks[0].beam or 0]  # the first is the design's own steering
    power = np.abs(waves(beam.positions, u, v) @ beam.weights) ** 2 / 30**2
    away = (np.hypot(u - beam.antenna.target[0], v - beam.antenna.target[1]) > 0.3) & (
        np.hypot(u, v) <= 1
    )
    assert np.interp(mark.x[0], pattern.x, pattern.y) == pytest.approx(
        10 * np.log10(power[away].max()), abs=0.1
    )


@pytest.mark.parametrize(
    ("array", "angles", "named"),
    [
        (line(8), [0, 91], r"beams\[1\].theta_deg"),
        (line(8), [(10, 45)], r"beams\[0\].phi_deg"),
        (line(8), [0] * 1025, "beams: must have"),
        (line(1000), [0] * 501, "Use 500 or fewer"),
    ],
)
def test_a_bad_beam_is_refused_by_name(array, angles, named):
    with pytest.raises(DesignError, match=named):
        with_beams(array, "uniform", angles)
