import numpy as np

from synthesis import solve
from synthesis.methods import METHODS
from synthesis.review.comparison import Entry, comparison_table, every_method, frontier_designs
from tests.designs import line


def test_each_optimum_is_marked_in_its_own_column():
    designs = every_method(line(32), -20)
    assert set(designs) == set(METHODS) - {"weights"}
    table = comparison_table([Entry(kind, solve(design)) for kind, design in designs.items()])
    winners = {(table.rows[i][0], table.columns[j]) for i, j in table.marked}
    assert {("max_directivity", "D (dBi)"), ("chebyshev", "Null to null (°)")} <= winners
    assert ("uniform", "D (dBi)") not in winners


def test_every_method_sits_under_the_curve_of_the_best_possible():
    results = [solve(design) for design in every_method(line(20), -30).values()]
    frontier = frontier_designs({"format": 1, "array": line(20)}, results)
    levels = [design["method"]["sll_db"] for design in frontier]
    best = [solve(design).metrics.directivity_dbi for design in frontier]
    for metrics in (result.metrics for result in results if result.metrics.sll_db):
        assert metrics.directivity_dbi <= np.interp(metrics.sll_db, levels, best) + 1e-3
