"""Equal blocks against the same array without them, and the growth of the search for dominoes."""

import multiprocessing
from functools import partial

from synthesis import solve
from tests.benchmarks.largest import cost
from tests.benchmarks.races import gridded_directivity
from tests.benchmarks.timing import report, typical_seconds
from tests.designs import design, grid


def panel(side, subarrays, nudge=0):
    sections = {
        "element": {"kind": "cosine", "exponent": 0.6},
        "require": {"sll_db": -23, "scan_deg": 20},
        "subarrays": subarrays,
    }
    return design(grid(side), "taylor", sll_db=-25 - nudge / 100, nbar=4, sections=sections)


def main():
    pairs, plain = (
        typical_seconds(lambda k, keys=keys: solve(panel(16, keys, k)))
        for keys in ({"size": [2, 1]}, None)
    )
    report("16 × 16 in pairs, against a channel for each element", pairs, plain)
    unit = typical_seconds(partial(gridded_directivity, 64), most=5)
    with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
        for side in (8, 16, 24, 32):
            seconds, megabytes = pool.apply(cost, [panel(side, {"tiles": "domino"})])
            print(
                f"  dominoes, {side} × {side}: {seconds:5.1f} s, "
                f"{seconds / unit:4.0f} units of {unit:.2f} s, {megabytes:4.0f} MB",
                flush=True,
            )
