"""What must hold for any design. The examples are drawn from a fixed seed."""

import json

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from synthesis import DesignError, solve
from synthesis.files.documents import checked, document_text, read_json
from synthesis.files.exports import FORMATS
from synthesis.files.links import decode_link, encode_link
from synthesis.files.source import Source
from synthesis.solvers.objectives import MostDirective
from synthesis.solvers.problem import Problem
from synthesis.solvers.symmetric_line import best_symmetric_taper
from tests.designs import design, line, scattered, solved
from tests.files.reading import read

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)

counts, seeds = st.integers(1, 24), st.integers(0, 10**6)
spacings = st.sampled_from([0.5, 0.1, 2.0]) | st.floats(0.1, 2)
levels = st.floats(-80, -5)
angles = st.sampled_from([0, 90, -90]) | st.floats(-90, 90)


def section(kind, optional=None, **keys):
    return st.fixed_dictionaries({"kind": st.just(kind), **keys}, optional=optional)


sides = {"nx": st.integers(1, 5), "ny": st.integers(1, 5), "dx": spacings, "dy": spacings}
lines = section("linear", n=counts, spacing=spacings)
arrays = st.one_of(
    lines,
    lines,
    section("rectangular", **sides),
    section("triangular", **sides),
    section("rings", counts=st.just([1, 5, 8]), radii=st.just([0, 0.5, 1.1])),
    st.builds(scattered, st.integers(1, 12), seed=seeds),
)
nulls = st.lists(
    st.fixed_dictionaries({"theta_deg": angles, "width_deg": st.floats(0, 20), "depth_db": levels}),
    max_size=2,
)
convex = {
    "nulls": nulls,
    "min_efficiency": st.floats(0, 1),
    "region": st.sampled_from(["cut", "azimuth", "hemisphere"]),
}
planar = {"planar": st.sampled_from(["ring", "separable"])}
methods = st.one_of(
    *(section(kind, planar) for kind in ("uniform", "binomial", "superdirective")),
    *(
        section(kind, planar, sll_db=levels)
        for kind in ("chebyshev", "riblet", "taylor", "max_efficiency")
    ),
    section("omla", planar, alpha=st.floats(0.5, 3)),
    section("window", planar, name=st.sampled_from(["hann", "flattop", "tukey"])),
    section("max_directivity", planar, sll_db=levels, exact=st.booleans()),
    section("min_sidelobe", convex, half_width_deg=st.floats(1, 90)),
    section("min_beamwidth", convex, sll_db=levels),
    section("clustered", {"nulls": nulls}, size=st.integers(1, 5), sll_db=levels),
    section(
        "clustered", count=st.integers(1, 3), solver=st.just("genetic"), iterations=st.just(20)
    ),
)
sectors = {
    "shape": st.sampled_from(["flat", "cosecant"]),
    "from_deg": st.floats(-90, 30),
    "to_deg": st.floats(-30, 90),
    "transition_deg": st.floats(0.5, 40),
    "ripple_db": st.floats(0.05, 6),
}
axes = {"axis": st.sampled_from("xxy"), "repair": st.booleans()}
other_beams = st.one_of(
    section("shaped", {"nulls": nulls, "min_efficiency": st.floats(0, 1)}, **sectors),
    section("shaped", {"phase_only": st.booleans()}, **sectors),
    section("bayliss", axes, sll_db=st.floats(-40, -15)),
    section("max_slope", axes, sll_db=levels),
    section("phase_only", nulls=nulls),
    section("thinned", count=st.integers(0, 12), seed=seeds),
    section("min_sidelobe", convex, hpbw_deg=st.floats(1, 90)),
    section("max_directivity", planar=st.just("full"), sll_db=levels),
    section("taylor", planar=st.just("circular"), sll_db=levels),
)
elements = st.one_of(
    section("hemisphere"),
    section("cosine", exponent=st.floats(0, 4)),
    section("dipole", axis=st.sampled_from("xy")),
)
designs = st.fixed_dictionaries(
    {"format": st.just(1), "array": arrays, "method": methods},
    optional={
        "name": st.text(max_size=30),
        "steer": st.fixed_dictionaries({"theta_deg": angles}),
        "element": elements,
        "require": st.fixed_dictionaries(
            {},
            optional={
                "sll_db": levels,
                "hpbw_deg": st.floats(1, 90),
                "scan_deg": st.floats(0, 90),
                "bandwidth": st.floats(0, 1),
            },
        ),
        "hardware": st.fixed_dictionaries(
            {"rounding": st.sampled_from(["nearest"] * 4 + ["optimised"])},
            optional={
                "attenuator_step_db": st.floats(0.1, 6),
                "attenuator_range_db": st.floats(0, 40),
                "phase_bits": st.integers(1, 8),
            },
        ),
    },
)


def assert_finite_or_refused(request_):
    try:
        result = solve(request_)
    except DesignError as refusal:
        assert refusal.field.split(".")[0] in ("array", "method", "steer", "require")
        return None
    json.dumps(result.to_dict(), allow_nan=False)
    assert np.abs(result.weights).max() == pytest.approx(1)
    assert result.met or result.warnings
    return result


@pytest.mark.slow
def test_any_design_gives_a_finite_result_or_a_refusal_and_most_solve():
    solves = []

    @settings(seeded, max_examples=200)
    @given(designs)
    def attempt(request_):
        solves.append(assert_finite_or_refused(request_) is not None)

    attempt()
    assert np.mean(solves) >= 0.4


@pytest.mark.slow
def test_any_other_beam_gives_a_finite_result_or_a_refusal_and_many_solve():
    solves = []

    @settings(seeded, max_examples=200)
    @given(designs, other_beams)
    def attempt(request_, method):
        require = {k: v for k, v in request_.get("require", {}).items() if k != "hpbw_deg"}
        request_ |= {"require": require, "method": method}
        solves.append(assert_finite_or_refused(request_) is not None)
        ideal = {k: v for k, v in request_.items() if k not in ("require", "hardware")}
        if method["kind"] in ("shaped", "max_slope", "phase_only") and (
            result := assert_finite_or_refused(ideal)
        ):
            assert result.met or result.antenna.visible.dimensions == 2, result.warnings

    attempt()
    assert np.mean(solves) >= 0.2


@seeded
@given(st.integers(4, 40), st.floats(0.5, 0.7), st.floats(0, 1), st.floats(0, 0.15), seeds)
def test_no_symmetric_taper_beats_an_optimiser_at_its_own_level(n, spacing, depth, ripple, seed):
    taper = (
        1 - depth + depth * np.hanning(n + 2)[1:-1] + ripple * np.random.default_rng(seed).random(n)
    )
    rival = solved(line(n, spacing), "weights", amplitudes=taper + taper[::-1]).metrics
    assume(rival.sll_db is not None and rival.sll_db < -1)
    for kind, name in (
        ("max_directivity", "directivity"),
        ("max_efficiency", "aperture_efficiency"),
    ):
        best = solved(line(n, spacing), kind, sll_db=rival.sll_db).metrics
        assert getattr(best, name) >= getattr(rival, name) * (1 - 1e-4)
    assume(rival.fnbw_deg < 120)
    lowest = solved(line(n, spacing), "min_sidelobe", half_width_deg=rival.fnbw_deg / 2)
    assert lowest.details["region_level_db"] <= rival.sll_db + 0.011


@seeded
@given(st.integers(8, 80), st.floats(0.46, 0.6), st.floats(-70, -14), st.floats(0, 25))
def test_the_fast_path_agrees_with_the_general_exchange(n, spacing, level, theta):
    try:
        fast = solved(line(n, spacing), "max_directivity", sll_db=level, theta=theta)
    except DesignError:
        assume(False)
    taper = best_symmetric_taper(Problem.of(fast.antenna), level, MostDirective)
    general = solved(line(n, spacing), "weights", amplitudes=taper, theta=theta)
    assert fast.metrics.directivity == pytest.approx(general.metrics.directivity, rel=1e-4)


@seeded
@given(arrays, seeds, st.floats(1e-6, 1e6), st.floats(0, 360))
def test_metrics_ignore_the_weights_scale_and_the_elements_order(array, seed, scale, turn):
    positions, random = solved(array).positions, np.random.default_rng(seed)
    amplitudes, phases = (
        random.uniform(0.3, 1, len(positions)),
        random.uniform(-20, 20, len(positions)),
    )
    order = random.permutation(len(positions))
    first = solved(array, "weights", amplitudes=amplitudes, phases_deg=phases)
    shuffled = {"kind": "custom", "positions": positions[order]}
    second = solved(
        shuffled, "weights", amplitudes=scale * amplitudes[order], phases_deg=phases[order] + turn
    )
    before, after = (np.array(list(vars(r.metrics).values()), float) for r in (first, second))
    np.testing.assert_allclose(after, before, rtol=1e-4, atol=1e-3)


@seeded
@given(designs, methods | other_beams)
def test_a_design_survives_its_file_and_its_link(request_, method):
    try:
        document = checked(request_ | {"method": method})
    except DesignError:
        assume(False)
    assert checked(read_json(Source("", document_text(document).encode()))) == document
    assert decode_link(encode_link(document)) == document


@seeded
@given(st.integers(1, 12), seeds, st.sampled_from(["csv", "xlsx", "hfss-array", "cst"]))
def test_positions_and_weights_survive_their_files(n, seed, kind):
    random = np.random.default_rng(seed)
    keys = {
        "amplitudes": random.random(n).round(3) + 1e-3,
        "phases_deg": random.uniform(-180, 180, n).round(3),
    }
    result = solve(
        design(scattered(n, seed=seed), "weights", **keys, sections={"frequency_hz": 1e9})
    )
    content = FORMATS[kind].content(result)
    sections = {name: read(name, content).section for name in ("array", "method")}
    again = solve({"format": 1, "frequency_hz": 1e9, **sections})
    assert again.weights == pytest.approx(result.weights)
    assert again.positions == pytest.approx(result.positions)
