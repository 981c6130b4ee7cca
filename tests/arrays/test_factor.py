import numpy as np
import pytest

from synthesis.arrays.directions import sunflower
from synthesis.arrays.factor import ArrayFactor
from synthesis.arrays.layout import Lattice, custom_layout, lattice_layout, linear_layout
from tests.designs import waves

RANDOM = np.random.default_rng(0)
LAYOUTS = [
    custom_layout(RANDOM.random((80, 2)) * [23, 3]),
    lattice_layout(Lattice(9, 6, 0.6, 0.52, 0.3)),
    lattice_layout(Lattice(12, 11, 0.5, 0.7)),
    linear_layout(37),
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_quick_route_gives_the_plain_sum(layout):
    weights = np.random.default_rng(1).normal(size=(len(layout), 2)) @ [1, 1j]
    factor, points, offsets = ArrayFactor(layout, weights), sunflower(300), 0.01 * sunflower(5)
    plain = waves(layout.positions, *points.T) @ weights
    assert factor.at_fixed(points) == pytest.approx(plain, abs=1e-10)
    assert factor.roughly(points) == pytest.approx(plain, abs=3e-5)
    assert factor.interpolated(points) == pytest.approx(plain, abs=3e-4)
    moved = (points[:, None] + offsets).reshape(-1, 2)
    around = factor.around(offsets)(points).ravel()
    assert around == pytest.approx(waves(layout.positions, *moved.T) @ weights, abs=1e-10)
