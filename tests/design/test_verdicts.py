"""A verdict is the same, and never too kind, for every kind of beam on every kind of array."""

import numpy as np
import pytest

from synthesis import solve
from synthesis.analysis.lobes import highest_lobes
from synthesis.analysis.metrics import measure
from synthesis.review.trial_levels import TrialLevels
from synthesis.spec.operating_range import OperatingPoint
from tests.designs import design, grid, line, solved, waves
from tests.files.exports_of_solvers import export_sections

COSINE = {"element": {"kind": "cosine"}}
WIRES = {"element": {"kind": "wire", "height": 0.25}}
ARC = {"kind": "cylinder", "n": 12, "radius": 6}

ANTENNAS = {
    "line": lambda: {"array": line(12)} | COSINE,
    "failed line": lambda: {"array": line(12) | {"failed": [2]}},
    "plane": lambda: {"array": grid(6, 4)} | COSINE,
    "wires": lambda: {"array": line(8)} | WIRES,
    "export": export_sections,
    "arc": lambda: {"array": ARC} | COSINE,
    "cylinder": lambda: {"array": ARC | {"n": 6, "rows": 3}} | COSINE,
}
CURVED = ("arc", "cylinder")
"""These form no difference beam, and take no line taper."""

SCAN_DEG, FREQUENCIES = 20, (0.97, 1.0, 1.03)
STEPPED = {
    "hardware": {"phase_bits": 4, "rounding": "nearest"},
    "require": {"sll_db": -12, "scan_deg": SCAN_DEG, "bandwidth": 0.06},
}


def own_weights(antenna, beam):
    """A raised cosine along x, or the same times a ramp."""
    x = solve(design(None) | antenna).positions[:, 0]
    taper = 0.6 + 0.4 * np.cos(np.pi * x / x.max())
    if beam == "sum":
        return {"kind": "weights", "amplitudes": taper.tolist()}
    steered = solve(design(None) | antenna).antenna.steering
    phases = np.angle(np.sign(x) * steered, deg=True)
    keys = {"amplitudes": np.abs(taper * x).tolist(), "phases_deg": phases.tolist()}
    return {"kind": "weights", "beam": "difference", **keys}


def dense_points(result):
    if result.antenna.visible.dimensions == 1:
        angles = [(theta, 0.0) for theta in np.linspace(-SCAN_DEG, SCAN_DEG, 161)]
    else:
        rings = np.linspace(SCAN_DEG / 4, SCAN_DEG, 4)
        angles = [(theta, float(phi)) for theta in rings for phi in range(5, 360, 20)]
    return [OperatingPoint(*angle, k) for angle in angles for k in FREQUENCIES]


@pytest.mark.parametrize(
    ("name", "beam"),
    [
        (n, beam)
        for n in ANTENNAS
        for beam in ("sum", "difference")
        if beam == "sum" or n not in CURVED
    ],
)
@pytest.mark.slow
def test_the_worst_case_is_never_kinder_than_a_plain_dense_sweep(name, beam):
    antenna = ANTENNAS[name]()
    request = design(None) | antenna | STEPPED | {"method": own_weights(antenna, beam)}
    # The beam peak of an export or a curved array is slow to find, so only their level is swept.
    more = {} if name in ("export", *CURVED) else {"directivity_dbi": 9}
    result = solve(request | {"require": request["require"] | more})
    patterns = [result.worst_case.state(point).pattern for point in dense_points(result)]
    worst_db = max(highest_lobes(pattern).level_db for pattern in patterns)
    assert result.margins["sll_db"] <= -12 - worst_db + 0.02
    if more:
        lowest_dbi = min(measure(pattern).metrics.directivity_dbi for pattern in patterns)
        assert result.margins["directivity_dbi"] <= lowest_dbi - 9 + 0.02
    for check in result.checks:
        assert result.measured_at(check).metrics.by_key[check.limit.key] == pytest.approx(
            check.value, abs=1e-3
        )


@pytest.mark.parametrize("name", ["line", "failed line", "wires"])
def test_a_shaped_beams_worst_case_is_that_of_a_dense_band(name):
    keys = {"shape": "flat", "from_deg": -25, "to_deg": 25, "transition_deg": 18, "ripple_db": 1}
    sections = STEPPED | {"require": {"sll_db": -12, "ripple_db": 3, "bandwidth": 0.06}}
    result = solve(design(None, "shaped", **keys) | ANTENNAS[name]() | sections)
    points = [OperatingPoint(0, 0, k) for k in np.linspace(0.97, 1.03, 25)]
    swept = [result.worst_case.measured(point).metrics for point in points]
    assert result.margins["sll_db"] <= -12 - max(m.sll_db for m in swept) + 0.02
    assert result.margins["ripple_db"] <= 3 - max(m.ripple_db for m in swept) + 0.02


METHODS = {
    "uniform": {"kind": "uniform"},
    "chebyshev": {"kind": "chebyshev", "sll_db": -25},
    "bayliss": {"kind": "bayliss", "sll_db": -25},
}


@pytest.mark.parametrize("steering", ["phase", "delay"])
@pytest.mark.parametrize(
    ("name", "kind"),
    [(n, kind) for n in ANTENNAS for kind in METHODS if kind == "uniform" or n not in CURVED],
)
@pytest.mark.slow
def test_the_same_weights_get_the_same_verdict_as_own_weights(name, kind, steering):
    sections = STEPPED | {"hardware": STEPPED["hardware"] | {"steering": steering}}
    request = design(None, theta=10) | ANTENNAS[name]() | sections
    made = solve(request | {"method": METHODS[kind]})
    taper = made.worst_case.beamformer.taper
    method = {"kind": "weights", "amplitudes": np.abs(taper).tolist()}
    if kind == "bayliss":
        method |= {"beam": "difference", "phases_deg": np.angle(taper, deg=True).tolist()}
    own = solve(request | {"method": method})
    assert own.weights == pytest.approx(made.weights)
    assert own.margins == pytest.approx(made.margins, abs=0.02)
    assert own.compliant == made.compliant


@pytest.mark.parametrize("name", ["line", "arc"])
@pytest.mark.slow
def test_a_monte_carlo_trial_is_measured_at_its_worst_phase_setting(name):
    antenna = ANTENNAS[name]()
    method = own_weights(antenna, "difference" if name == "line" else "sum")
    worst_case = solve(design(None) | antenna | STEPPED | {"method": method}).worst_case
    errors = np.exp(0.03j * np.random.default_rng(1).standard_normal((3, 12)))
    points = [OperatingPoint(a, 0, k) for a in np.linspace(-20, 20, 161) for k in FREQUENCIES]
    for factors, level_db in zip(errors, TrialLevels(worst_case).levels(errors), strict=True):
        patterns = (p.pattern(worst_case.antenna, factors * worst_case.weights(p)) for p in points)
        assert level_db >= max(highest_lobes(pattern).level_db for pattern in patterns) - 0.02


def test_a_mask_does_not_take_the_scanned_grating_lobe_out_of_the_check():
    mask = [{"from_deg": 35, "to_deg": 55, "level_db": -40}]
    scanned = {"require": {"scan_deg": 55}}
    result = solved(line(20, 0.65), "min_beamwidth", sll_db=-22, mask=mask, sections=scanned)
    assert not result.compliant
    assert result.checks[0].value == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("steering", ["phase", "delay"])
@pytest.mark.parametrize("kind", ["max_directivity", "max_efficiency", "min_beamwidth"])
def test_a_null_and_a_mask_hold_at_every_frequency_of_the_band(kind, steering):
    sectors = {
        "nulls": [{"theta_deg": 45, "width_deg": 2, "depth_db": -55}],
        "mask": [{"from_deg": -60, "to_deg": -35, "level_db": -38}],
    }
    sections = {"require": {"bandwidth": 0.1}, "hardware": {"steering": steering}}
    result = solved(line(20), kind, sll_db=-22, theta=10, sections=sections, **sectors)
    target = np.sin(np.radians(10))
    for k in np.linspace(0.95, 1.05, 21):
        set_at = target * (k if steering == "delay" else 1)

        def field(u, k=k, set_at=set_at):
            return np.abs(waves(result.positions, k * u - set_at) @ result.taper)

        for span, level_db in (((44, 46), -55), ((-60, -35), -38)):
            highest = field(np.sin(np.radians(np.linspace(*span, 400)))).max()
            assert 20 * np.log10(highest / field(target)) <= level_db + 0.02
    assert result.met


def test_a_null_that_a_band_fills_is_a_miss():
    """Sixteen equal weights have a null at u = 1/2, which 5% of frequency fills to about -24 dB."""
    null = [{"theta_deg": 30, "depth_db": -60}]
    sections = {"require": {"bandwidth": 0.1}, "hardware": {"phase_bits": 1}}
    result = solved(line(16), "phase_only", nulls=null, sections=sections)
    edges = np.abs(waves(result.positions, np.linspace(0.475, 0.525, 201)) @ result.weights)
    level_db = 20 * np.log10(edges.max() / abs(result.weights.sum()))
    assert (result.checks[0].value, result.met) == (pytest.approx(level_db, abs=0.02), False)


def test_margins_are_positive_where_a_limit_holds_whichever_way_it_points():
    """Twenty equal half-wave elements have a directivity of 20, and a first sidelobe of -13.19 dB."""
    require = {"sll_db": -15, "directivity_dbi": 12, "taper_efficiency": 0.9}
    margins = solved(line(20), sections={"require": require}).to_dict()["margins"]
    expected = {"sll_db": -1.81, "directivity_dbi": 1.01, "taper_efficiency": 0.1}
    assert margins == pytest.approx(expected, abs=0.005)
