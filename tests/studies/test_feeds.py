import math

import cvxpy as cp
import numpy as np
import pytest

from synthesis.hardware.feeds import divider_tree
from synthesis.papers.efficiency_paper import binomial_limit
from synthesis.studies.feed_costs import attenuator_table, divider_table, three_feeds
from tests.designs import line, solved, waves


@pytest.mark.parametrize(("n", "level"), [(16, -20), (25, -30), (64, -20)])
def test_max_efficiency_matches_cvxpy_and_beats_equal_sidelobes(n, level):
    result, u = solved(line(n), "max_efficiency", sll_db=level), np.linspace(0, 1, 60 * n)
    a = cp.Variable(n)
    pattern, bound = waves(result.positions, u).real @ a, 10 ** (level / 20) * cp.sum(a)
    held = [a >= 0, a <= 1, a == a[::-1], pattern >= -bound, pattern[u > 3.4 / n] <= bound]
    best = cp.Problem(cp.Maximize(cp.sum(a) / n), held).solve(cp.CLARABEL) ** 2
    assert result.met
    assert result.metrics.aperture_efficiency == pytest.approx(best, rel=1e-3)
    assert best > solved(line(n), "chebyshev", sll_db=level).metrics.aperture_efficiency


def test_gain_is_the_element_count_times_each_feeds_efficiency():
    result = solved(line(3), "weights", amplitudes=[1, 2, 1])
    gains = [10 ** (feed.gain_dbi / 10) for feed in three_feeds(result)]
    assert gains == pytest.approx([3, 3 * 16 / 36, 3 * 16 / 18])


@pytest.mark.parametrize("n", [1, 2, 7, 16])
def test_following_the_divider_tree_delivers_each_power(n):
    powers, delivered = np.random.default_rng(n).random(n), np.ones(n)
    for _, first, middle, stop, share in divider_tree(powers):
        delivered[first:middle] *= share
        delivered[middle:stop] *= 1 - share
    assert delivered == pytest.approx(powers / powers.sum())


def test_the_parts_lists_are_in_db():
    result = solved(line(4), "weights", amplitudes=[0, 1, 0.5, 0.1])
    assert [row[2] for row in attenuator_table(result).rows] == ["off", "0.00", "6.02", "20.00"]
    assert divider_table(result).rows[2][3] == "25"


@pytest.mark.parametrize("n", [16, 500])
def test_the_limit_with_no_sidelobes_has_its_closed_form(n):
    assert binomial_limit(n)[2] == pytest.approx(
        (2 ** (n - 1) / (n * math.comb(n - 1, n // 2))) ** 2
    )
