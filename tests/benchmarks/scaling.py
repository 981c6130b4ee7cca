"""How each method's time and peak memory grow from its usual size to ten times that."""

import tracemalloc

from synthesis import solve
from synthesis.review.comparison import every_method
from tests.benchmarks.timing import typical_seconds
from tests.designs import design, grid, line, scattered

PLANES = {
    "chebyshev on a lattice": [design(grid(n), "chebyshev", sll_db=-30) for n in (16, 51)],
    "uniform, scattered": [design(scattered(n, n**0.5)) for n in (100, 1000)],
    "min_sidelobe on a lattice": [
        design(grid(n), "min_sidelobe", half_width_deg=160 / n) for n in (10, 32)
    ],
    "min_sidelobe, scattered": [
        design(scattered(n, 0.6 * n**0.5), "min_sidelobe", half_width_deg=120 / n**0.5)
        for n in (25, 250)
    ],
    "clustered in tiles": [design(grid(n), "clustered", size=2) for n in (10, 32)],
}


def cost(request):
    solve(request)
    tracemalloc.start()
    solve(request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return typical_seconds(lambda _: solve(request), budget=0.5), peak


def main():
    usual, large = (every_method(line(n), -30) for n in (32, 320))
    for label, requests in ({kind: [usual[kind], large[kind]] for kind in usual} | PLANES).items():
        (seconds, peak), (more_seconds, more_peak) = map(cost, requests)
        print(
            f"  {label:<28}{1e3 * seconds:7.1f} ms, {more_seconds / seconds:6.1f} × at ten times;"
            f"{peak / 1e6:7.2f} MB, {more_peak / peak:6.1f} ×",
            flush=True,
        )
