import numpy as np
import pytest

from synthesis.analysis.lobes import highest_lobes
from synthesis.arrays.directions import direction_of, sunflower
from synthesis.spec.scan.sweep import screens_for
from tests.designs import grid, scattered, solved


def steered_panel(array, element):
    """The screen at the top of the band, and the weights for many targets."""
    sections = {
        "element": {"kind": element},
        "require": {"scan_deg": 45, "bandwidth": 0.1},
        "hardware": {"phase_bits": 4},
    }
    worst_case = solved(array, sections=sections).worst_case
    screens = screens_for(
        worst_case.antenna, worst_case.beamformer, worst_case.operating_range, "sll_db"
    )
    targets = 0.7 * sunflower(40)
    screen = max(screens, key=lambda screen: screen.frequency)
    points = targets if len(worst_case.antenna.target) == 2 else direction_of(targets)
    return worst_case, screen, worst_case.beamformer.weights(points), points


def measured_one_by_one(worst_case, screen, weights, targets):
    points = [worst_case.point(target, screen.frequency) for target in targets]
    patterns = (p.pattern(worst_case.antenna, row) for p, row in zip(points, weights, strict=True))
    return np.array([highest_lobes(pattern).level_db for pattern in patterns])


@pytest.mark.parametrize("error", [0, 0.1])
@pytest.mark.parametrize(
    ("array", "element"),
    [(grid(6, 5), "cosine"), (grid(5), "isotropic"), (scattered(24, 3), "cosine")],
)
def test_levels_measured_together_are_those_measured_one_by_one(array, element, error):
    worst_case, screen, weights, targets = steered_panel(array, element)
    weights = weights * np.exp(error * 1j * np.random.default_rng(0).normal(size=weights.shape))
    alone = measured_one_by_one(worst_case, screen, weights, targets)
    together = screen.measured(weights, targets)
    known = ~np.isnan(together)
    assert known.mean() > 0.8
    assert together[known] == pytest.approx(alone[known], abs=0.002)
    assert screen(weights, targets)[known] == pytest.approx(alone[known], abs=0.25)


def test_a_floor_changes_no_estimate_above_it_and_raises_none():
    _, screen, weights, targets = steered_panel(grid(6, 5), "cosine")
    plain = screen(weights, targets)
    floor = np.percentile(plain, 80)
    floored = screen(weights, targets, floor)
    assert (floored[plain >= floor] == plain[plain >= floor]).all()
    assert (floored <= plain).all()
    assert (floored < plain).any()


@pytest.mark.parametrize(("n", "rows", "radius"), [(12, 3, 6), (5, 9, 4), (16, 2, 1.4)])
def test_a_cylinders_estimates_are_near_its_levels_whatever_its_proportions(n, rows, radius):
    array = {"kind": "cylinder", "n": n, "rows": rows, "radius": radius}
    worst_case, screen, *_ = steered_panel(array, "cosine")
    targets = 0.5 * sunflower(20)
    weights = worst_case.beamformer.weights(direction_of(targets))
    measured = measured_one_by_one(worst_case, screen, weights, targets)
    assert screen(weights, direction_of(targets)) == pytest.approx(measured, abs=0.25)


def test_ripple_on_a_curved_arrays_beam_is_not_estimated_as_a_sidelobe():
    array = {"kind": "cylinder", "n": 16, "rows": 3, "radius": 6}
    worst_case, screen, *_ = steered_panel(array, "cosine")
    targets = 0.1 * sunflower(5)
    flat_top = np.sinc(0.6 * worst_case.antenna.layout.positions[:, 0])
    weights = worst_case.beamformer.weights(direction_of(targets)) * flat_top
    measured = measured_one_by_one(worst_case, screen, weights, targets)
    assert max(measured) < -6
    assert screen(weights, direction_of(targets)) == pytest.approx(measured, abs=0.25)
