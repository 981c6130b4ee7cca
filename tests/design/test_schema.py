import json

import numpy as np
import pytest

from synthesis import DesignError, solve
from tests.designs import design, line, solved


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        ([], "design"),
        ({"array": line(4), "method": {"kind": "uniform"}}, "format"),
        (design(line(4)) | {"format": 2}, "format"),
        (design(line(4)) | {"format": True}, "format"),
        ({"format": 1, "array": line(4)}, "method"),
        (design("line"), "array"),
        (design({"n": 4}), "array.kind"),
        (design({"kind": ["linear"]}), "array.kind"),
        (design(line(0)), "array.n"),
        (design(line(2.5)), "array.n"),
        (design(line(True)), "array.n"),
        (design(line("8")), "array.n"),
        (design(line(10**400)), "array.n"),
        (design(line("auto")), "array.n"),
        (design(line(8, float("nan"))), "array.spacing"),
        (design(line(8000, 100)), "array.spacing"),
        (design(line(8) | {"spaceing": 1}), "array.spaceing"),
        (design(line(8), "chebychef"), "method.kind"),
        (design(line(8), "chebyshev"), "method.sll_db"),
        (design(line(8), "chebyshev", sll_db=0), "method.sll_db"),
        (design(line(8), "omla"), "method.alpha"),
        (design(line(8), "window", name="kaiser"), "method.beta"),
        (design(line(8), "window", name="hann", beta=3), "method.beta"),
        (design(line(2), "window", name="hann"), "method.name"),
        (design(line(8), "max_directivity", sll_db=20, exact="yes"), "method.exact"),
        (design(line(4096), "max_directivity", sll_db=20), "array.n"),
        (design(line(2), "weights", amplitudes=[1, "x"]), "method.amplitudes[1]"),
        (design(line(2), "weights", amplitudes=[1, 1], phases_deg=[0]), "method.phases_deg"),
        (design(line(8), sections={"frequency_hz": 3.5}), "frequency_hz"),
        (design(line(8), theta=91), "steer.theta_deg"),
        (design(line(8), phi=10), "steer.phi_deg"),
        (design(line(8), sections={"element": {"kind": "dipole", "axis": "w"}}), "element.axis"),
        (design({"kind": "custom", "file": "secrets.csv"}), "array.file"),
    ],
)
def test_a_refusal_names_its_field(bad, field):
    with pytest.raises(DesignError) as refusal:
        solve(bad)
    assert refusal.value.field == field
    assert str(refusal.value).startswith(f"{field}: ")


def test_a_misspelt_key_gets_the_right_one():
    with pytest.raises(DesignError, match="Did you mean 'spacing'"):
        solved(line(8) | {"spaceing": 1})


def test_numpy_values_whole_floats_and_either_sign_are_accepted():
    plain = solved(line(8), "chebyshev", sll_db=-30).to_dict()
    assert solved(line(np.int64(8), np.float32(0.5)), "chebyshev", sll_db=30).to_dict() == plain
    assert solved(line(8.0), "chebyshev", sll_db=np.float64(30)).to_dict() == plain


def test_the_result_is_plain_json_with_the_steering_in_its_weights():
    result = json.loads(json.dumps(solved(line(2), theta=30).to_dict(), allow_nan=False))
    assert result["positions"] == [[-0.25, 0], [0.25, 0]]
    assert np.array(result["weights"]) == pytest.approx(np.array([[1, 1], [1, -1]]) / 2**0.5)
    assert len(result["metrics"]) == 20
    assert result["metrics"]["realised_gain_dbi"] is None


@pytest.mark.parametrize(
    ("key", "holds", "fails"),
    [("sll_db", -12, -14), ("hpbw_deg", 10.3, 10.1), ("directivity_dbi", 10, 10.1)],
)
def test_a_requirement_is_met_or_warned_of(key, holds, fails):
    assert solved(line(10), sections={"require": {key: holds}}).met
    missed = solved(line(10), sections={"require": {key: fails}})
    assert not missed.met
    assert "was asked" in missed.warnings[0]


@pytest.mark.parametrize(
    ("method", "require"),
    [
        ({"kind": "uniform"}, {"directivity_dbi": 20}),
        ({"kind": "omla", "sll_db": -25}, {"directivity_dbi": 14}),
        ({"kind": "max_directivity", "sll_db": -30}, {"hpbw_deg": 3, "sll_db": -30}),
        ({"kind": "chebyshev", "sll_db": -30}, {"hpbw_deg": 30, "taper_efficiency": 0.86}),
    ],
)
def test_auto_finds_the_count_that_trying_each_in_turn_finds(method, require):
    def with_count(n):
        return solved(line(n), **method, sections={"require": require})

    assert len(with_count("auto").positions) == next(n for n in range(4, 200) if with_count(n).met)


def test_auto_names_the_requirement_that_no_count_meets():
    with pytest.raises(DesignError, match=r"require\.sll_db.*nearest is -13\.2"):
        solved(line("auto"), sections={"require": {"sll_db": -20, "hpbw_deg": 5}})
