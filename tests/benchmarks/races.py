"""solve(), metrics included, against what an engineer would otherwise write.

The CVXPY models have a variable for each element and a fixed grid, and are told the main lobe's
edge. The last race runs only where phased-array-modeling is installed.
"""

import importlib.util
import warnings
from functools import partial
from unittest import mock

import cvxpy as cp
import numpy as np

from tests.benchmarks.timing import report, typical_seconds
from tests.designs import grid, line, solved, waves


def gridded_directivity(n, _):
    sidelobes = waves(solved(line(n)).positions, np.linspace(3.4 / n, 1, 8 * n)).real
    taper = cp.Variable(n)
    held = [cp.sum(taper) == 1, cp.abs(sidelobes @ taper) <= 10**-1.5]
    cp.Problem(cp.Minimize(cp.sum_squares(taper)), held).solve(cp.CLARABEL)


def gridded_sidelobes(array, half_width_deg, _):
    positions = solved(array).positions
    steps = round(8 * (np.ptp(positions) + 0.5))
    u, v = np.mgrid[-steps : steps + 1, : steps + 1] / steps
    outside = (np.hypot(u, v) <= 1) & (np.hypot(u, v) >= np.sin(np.radians(half_width_deg)))
    taper = cp.Variable(len(positions))
    worst = cp.norm_inf(cp.abs(waves(positions, u[outside], v[outside]) @ taper))
    cp.Problem(cp.Minimize(worst), [cp.sum(taper) == 1]).solve(cp.CLARABEL)


def peer_directivity(_):
    import phased_array

    x, y = solved(grid(32)).positions.T
    theta, phi = np.meshgrid(np.radians(range(181)), np.radians(range(361)), indexing="ij")
    pattern = phased_array.total_pattern(theta, phi, x, y, np.ones(len(x)), 2 * np.pi)
    phased_array.compute_directivity(theta, phi, pattern)


def ours(array, kind, key, value, **more):
    def work(k):
        return solved(array, kind, **{key: value + k / 100}, **more).to_dict()

    work(-1)
    return typical_seconds(work)


def without_the_fast_path(n):
    with mock.patch("synthesis.methods.max_directivity.directive_line", return_value=None):
        return ours(line(n), "max_directivity", "sll_db", -30)


def main():
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    gridded_directivity(8, 0)
    for n in (64, 256):
        theirs = typical_seconds(partial(gridded_directivity, n))
        report(
            f"max_directivity, {n} elements",
            ours(line(n), "max_directivity", "sll_db", -30),
            theirs,
        )
        report(
            "  against Mainlobe's own general exchange",
            ours(line(n), "max_directivity", "sll_db", -30),
            without_the_fast_path(n),
        )

    theirs = typical_seconds(partial(gridded_sidelobes, grid(12), 13))
    for n, width in ((12, 13), (32, 5)):
        mine = ours(grid(n), "min_sidelobe", "half_width_deg", width)
        report(f"min_sidelobe, {n} × {n} against CVXPY's 12 × 12", mine, theirs)
    array = {"kind": "random", "n": 100, "width": 6, "height": 6, "min_spacing": 0, "seed": 0}
    mine = ours(array, "min_sidelobe", "half_width_deg", 12, min_efficiency=0)
    report(
        "min_sidelobe, 100 scattered", mine, typical_seconds(partial(gridded_sidelobes, array, 12))
    )

    if importlib.util.find_spec("phased_array"):
        mine = ours(grid(32), "chebyshev", "sll_db", -30)
        report(
            "metrics, 32 × 32 against phased-array-modeling",
            mine,
            typical_seconds(peer_directivity),
        )
    else:
        print("  metrics: skipped. Install phased-array-modeling==1.5.0 into .venv to race it.")
