"""solve(), metrics included, against what an engineer would otherwise write.

The CVXPY models have a variable for each element and a fixed grid, and are told the main lobe's
edge. The last two run only where nec2c and phased-array-modeling are installed.
"""

import importlib.util
import shutil
import subprocess
import tempfile
import warnings
from functools import partial
from pathlib import Path
from unittest import mock

import cvxpy as cp
import numpy as np

from synthesis import solve
from synthesis.files.exports import FORMATS
from tests.benchmarks.masks import terminal
from tests.benchmarks.timing import report, typical_seconds
from tests.designs import grid, line, solved, waves

STEPPED = {
    "require": {
        "masks": [{"over": "off_axis", "points": [[3.2, -25], [30, -25], [30, -35], [180, -35]]}]
    }
}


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


def gridded_flat_top(n, _):
    """The linear program in the autocorrelation, with no weights found from it."""
    u, lags = np.linspace(-1, 1, 16 * n), np.arange(1, n)
    turns = np.exp(1j * np.pi * np.outer(u, lags))
    power = cp.Variable() + turns.real @ cp.Variable(n - 1) + turns.imag @ cp.Variable(n - 1)
    top, beyond = power[abs(u) <= np.sin(np.radians(15))], power[abs(u) >= np.sin(np.radians(20))]
    cp.Problem(cp.Minimize(cp.max(beyond)), [power >= 0, power <= 1, top >= 10**-0.1]).solve(
        cp.CLARABEL
    )


def wires(k):
    element = {"element": {"kind": "wire", "height": 0.25}, "frequency_hz": 3e8}
    return solved(grid(8, spacing=0.55 + k / 100), "chebyshev", sll_db=-25, sections=element)


def nec_run(_):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck").write_bytes(FORMATS["nec-deck"].content(wires(0)))
        subprocess.run(["nec2c", "-i", "deck", "-o", "out"], cwd=folder, check=True)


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

    on_twelve = theirs = typical_seconds(partial(gridded_sidelobes, grid(12), 13))
    for n, width in ((12, 13), (32, 5)):
        mine = ours(grid(n), "min_sidelobe", "half_width_deg", width)
        report(f"min_sidelobe, {n} × {n} against CVXPY's 12 × 12", mine, theirs)
    array = {"kind": "random", "n": 100, "width": 6, "height": 6, "min_spacing": 0, "seed": 0}
    mine = ours(array, "min_sidelobe", "half_width_deg", 12, min_efficiency=0)
    theirs = typical_seconds(partial(gridded_sidelobes, array, 12))
    report("min_sidelobe, 100 scattered", mine, theirs)
    report(
        "min_beamwidth, against one such solve", ours(array, "min_beamwidth", "sll_db", -25), theirs
    )
    report(
        "max_gain, 1,016 steered, against CVXPY's 12 × 12",
        typical_seconds(lambda k: solve(terminal(34, k))),
        on_twelve,
    )
    mine = typical_seconds(
        lambda k: solved(line(64, 0.5 + k / 100), "max_gain", sections=STEPPED).to_dict()
    )
    report(
        "max_gain, 64 elements, against one flat level",
        mine,
        typical_seconds(partial(gridded_directivity, 64)),
    )
    mine = ours(line(32), "shaped", "ripple_db", 1, from_deg=-15, to_deg=15, transition_deg=5)
    report("shaped, 32 elements", mine, typical_seconds(partial(gridded_flat_top, 32)))
    if shutil.which("nec2c"):
        report("8 × 8 wires, against nec2c", typical_seconds(wires), typical_seconds(nec_run))

    if importlib.util.find_spec("phased_array"):
        mine = ours(grid(32), "chebyshev", "sll_db", -30)
        report(
            "metrics, 32 × 32 against phased-array-modeling",
            mine,
            typical_seconds(peer_directivity),
        )
    else:
        print("  metrics: skipped. Install phased-array-modeling==1.5.0 into .venv to race it.")
