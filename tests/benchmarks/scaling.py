"""How each method's time and peak memory grow from its usual size to ten times that."""

import tracemalloc

from synthesis import solve
from synthesis.review.comparison import every_method
from tests.benchmarks.real_arrays import embedded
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

COSINE, WIRE = {"element": {"kind": "cosine"}}, {"element": {"kind": "wire", "height": 0.25}}
NULL = {"theta_deg": 30, "width_deg": 1, "depth_db": -50}


def tenfold(usual, make):
    return [make(n) for n in (usual, 10 * usual)]


def flat_top(n, **keys):
    return design(
        line(n), "shaped", from_deg=-15, to_deg=15, transition_deg=160 / n, ripple_db=1, **keys
    )


def cylinder(n, kind, **keys):
    return design({"kind": "cylinder", "n": n, "radius": n / 4}, kind, sections=COSINE, **keys)


OTHERS = {
    "shaped": tenfold(24, flat_top),
    "shaped by phase alone": tenfold(12, lambda n: flat_top(n, phase_only=True)),
    "bayliss": tenfold(32, lambda n: design(line(n), "bayliss", sll_db=-30)),
    "max_slope": tenfold(32, lambda n: design(line(n), "max_slope", sll_db=-30)),
    "phase_only": tenfold(32, lambda n: design(line(n), "phase_only", nulls=[NULL])),
    "thinned": [design(grid(n), "thinned", count=n * n // 2) for n in (10, 32)],
    "min_sidelobe, half power": tenfold(
        32, lambda n: design(line(n), "min_sidelobe", hpbw_deg=128 / n)
    ),
    "max_directivity, whole plane": [
        design(grid(n), "max_directivity", sll_db=-25, planar="full") for n in (8, 25)
    ],
    "taylor, circular": [
        design(grid(n), "taylor", sll_db=-25, planar="circular") for n in (16, 51)
    ],
    "chebyshev on wires": tenfold(
        16, lambda n: design(line(n), "chebyshev", sll_db=-30, sections=WIRE)
    ),
    "the same, repaired": tenfold(
        16, lambda n: design(line(n), "chebyshev", sll_db=-30, repair=True, theta=30, sections=WIRE)
    ),
    "uniform on an arc": tenfold(10, lambda n: cylinder(n, "uniform")),
    "min_sidelobe on an arc": tenfold(
        10, lambda n: cylinder(n, "min_sidelobe", half_width_deg=200 / n)
    ),
}


def cost(request):
    first = solve(request)  # it keeps an export's patterns in use, as a page's last result does
    tracemalloc.start()
    solve(request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return typical_seconds(lambda _: solve(first.design), budget=0.5), peak


def main():
    usual, large = (every_method(line(n), -30) for n in (32, 320))
    cases = {kind: [usual[kind], large[kind]] for kind in usual} | PLANES | OTHERS
    for label, requests in (
        cases | {"uniform, embedded": [embedded(4, 4), embedded(10, 16)]}
    ).items():
        (seconds, peak), (more_seconds, more_peak) = map(cost, requests)
        print(
            f"  {label:<30}{1e3 * seconds:7.1f} ms, {more_seconds / seconds:6.1f} × at ten times;"
            f"{peak / 1e6:7.2f} MB, {more_peak / peak:6.1f} ×",
            flush=True,
        )
