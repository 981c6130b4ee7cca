"""max_gain on a round, steered aperture under an envelope in dBi, at a thousand elements and at four."""

import math
import multiprocessing

from synthesis import solve
from tests.benchmarks.largest import cost
from tests.designs import design


def terminal(columns, nudge=0):
    """The envelope starts as many beamwidths from the beam at any size."""
    array = {"kind": "triangular", "nx": columns, "ny": round(columns * 38 / 34)}
    start = 5.5 * 34 / columns
    points = [[start, 32 - 25 * math.log10(start)], [48, -10], [180, -10]]
    sections = {
        "element": {"kind": "cosine", "exponent": 0.6},
        "require": {
            "masks": [{"over": "off_axis", "unit": "dBi", "scale": "log", "points": points}]
        },
    }
    array |= {"dx": 0.6, "dy": 0.52, "outline": "ellipse"}
    return design(array, "max_gain", theta=40 + nudge / 100, phi=20, sections=sections)


def main():
    first = None
    with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
        for columns in (34, 69):
            count = len(solve(terminal(columns) | {"method": {"kind": "uniform"}}).weights)
            seconds, megabytes = pool.apply(cost, [terminal(columns)])
            first = first or seconds
            print(
                f"  {count:5} elements {seconds:6.1f} s {seconds / first:5.1f} × {megabytes:6.0f} MB"
            )
