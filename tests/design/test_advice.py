"""What a result says, and the patch that is set by what a data sheet gives."""

import re

import pytest

from synthesis import DesignError
from synthesis.notation import typeset
from tests.designs import grid, line, scattered, solved


@pytest.mark.parametrize(
    ("key", "metric", "value"), [("gain_dbi", "directivity_dbi", 7.3), ("hpbw_deg", "hpbw_deg", 76)]
)
def test_a_lone_patch_has_what_it_was_set_by(key, metric, value):
    result = solved(line(1), sections={"element": {"kind": "patch", key: value}})
    assert getattr(result.metrics, metric) == pytest.approx(value, abs=1e-4)


@pytest.mark.parametrize("keys", [{}, {"gain_dbi": 6, "hpbw_deg": 90}, {"gain_dbi": 2}])
def test_a_patch_needs_one_figure_that_it_can_have(keys):
    with pytest.raises(DesignError, match=r"element\.gain_dbi"):
        solved(line(1), sections={"element": {"kind": "patch", **keys}})


@pytest.mark.parametrize("method", ["chebyshev", "max_directivity"])
def test_a_grating_lobe_brings_one_sentence_with_a_spacing_that_removes_it(method):
    sections = {"require": {"sll_db": -25, "scan_deg": 40, "bandwidth": 0.2}}
    (sentence,) = solved(line(20, 0.8), method, sll_db=-28, sections=sections).warnings
    spacing = float(re.search(r"spacing of ([\d.]+)", sentence)[1])
    assert "grating lobe" in sentence
    assert solved(line(20, spacing), method, sll_db=-28, sections=sections).compliant


@pytest.mark.parametrize(("array", "narrow"), [(line(24), 2), (grid(6), 9)])
def test_too_narrow_a_half_width_is_said_with_one_that_beats_the_uniform_array(array, narrow):
    (sentence,) = solved(array, "min_sidelobe", half_width_deg=narrow).warnings
    wider = solved(
        array, "min_sidelobe", half_width_deg=float(re.search(r"Use ([\d.]+)°", sentence)[1])
    )
    assert "too narrow" in sentence
    assert wider.metrics.sll_db <= solved(array).metrics.sll_db + 0.05


def test_an_aperture_too_large_to_scan_is_named():
    with pytest.raises(DesignError, match=r"aperture of 2\d\d[\d.]* by 2\d\d"):
        solved(
            scattered(2000, 250),
            sections={"require": {"sll_db": -5, "scan_deg": 40, "bandwidth": 0.1}},
        )


def test_only_a_numbers_hyphen_becomes_a_minus_sign():
    assert (
        typeset("half-power -3 dB (-4), 1e-14, A-1, 'x -5'")
        == "half-power −3 dB (−4), 1e-14, A-1, 'x -5'"
    )
