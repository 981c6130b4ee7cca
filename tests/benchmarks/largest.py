"""Time and peak resident memory of large designs, each in a process of its own."""

import multiprocessing
import resource
import time

from synthesis import solve
from tests.designs import design, grid, line, scattered

LARGEST = {
    "chebyshev, line of 8,192": design(line(8192), "chebyshev", sll_db=-30),
    "max_directivity, line of 2,048": design(line(2048), "max_directivity", sll_db=-35),
    "chebyshev, 128 × 128": design(grid(128), "chebyshev", sll_db=-30),
    "uniform, 4,096 scattered": design(scattered(4096, 50)),
    "min_sidelobe, 256 scattered and steered": design(
        scattered(256, 10), "min_sidelobe", half_width_deg=8, theta=30
    ),
    "clustered, the best 12 of 512": design(line(512), "clustered", count=12),
    "clustered, 32 × 32 in tiles": design(grid(32), "clustered", size=2),
}


def cost(request):
    start = time.perf_counter()
    solve(request)
    return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    with multiprocessing.get_context("forkserver").Pool(1, maxtasksperchild=1) as pool:
        for label, request in LARGEST.items():
            seconds, megabytes = pool.apply(cost, [request])
            print(f"  {label:<42}{seconds:6.1f} s {megabytes:6.0f} MB", flush=True)
