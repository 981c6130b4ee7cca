"""The studies of "Synthesis of antenna arrays of maximum directivity for a specified sidelobe
level" (Khalaj-Amirhosseini)."""

from collections.abc import Iterator

import numpy as np

from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.plot_samples import period_db
from synthesis.arrays.directions import unit_circle
from synthesis.design.result import Result
from synthesis.design.solve import solve
from synthesis.notation import degrees, percent, text
from synthesis.papers.square_arrays import GROUND_PLANE, planar_blocks
from synthesis.quantities import TAU, ComplexArray, FloatArray, Json, field_ratio, power_db
from synthesis.studies.blocks import (
    LEVEL_AXIS,
    SLL_AXIS,
    Block,
    Chart,
    Series,
    Study,
    Table,
    printed_table,
)
from synthesis.studies.variants import (
    design,
    floor_db,
    line,
    line_of,
    metric,
    readings,
    square,
    tapers_chart,
    variant,
)

LEVELS = np.arange(-40.0, -9, 1.5)
MOST_ZEROS = 256


def best(sll_db: float, *, exact: bool = False) -> Json:
    return {"kind": "max_directivity", "sll_db": sll_db, "exact": exact}


PRESETS = {
    "L = 21, −20 dB (figure 3)": design(line(21), best(-20)),
    "Exactly −10 dB (figure 1)": design(line(21), best(-10, exact=True)),
    "−15 dB (figure 2)": design(line(21), best(-15)),
    "−25 dB (figure 4)": design(line(21), best(-25)),
    "d/λ = 0.6 (figure 6)": design(line(21, 0.6), best(-20)),
    "d/λ = 0.45 (figure 7)": design(line(21, 0.45), best(-20)),
}


def _level(result: Result) -> float:
    return float(result.design.to_dict()["method"]["sll_db"])


def _with_rivals(result: Result) -> list[Result]:
    """The design among the classical arrays. From a half wave up, Riblet's is Dolph's."""
    n, spacing = line_of(result)
    methods: list[Json] = [{"kind": "uniform"}, {"kind": "chebyshev", "sll_db": _level(result)}]
    methods += [{"kind": "superdirective"}] if spacing != 0.5 else []
    methods += [{"kind": "riblet", "sll_db": _level(result)}] if spacing < 0.5 else []
    return [
        result,
        *filter(None, (variant(result, method, line(n, spacing)) for method in methods)),
    ]


def _against_classics(result: Result) -> Iterator[Block]:
    results, spacing = _with_rivals(result), line_of(result)[1]
    series = [
        Series(r.title, *period_db(r.measured, spacing), r.design.method.kind) for r in results
    ]
    psi = np.asarray(series[0].x)
    left, right = 2 * spacing * (np.array([-1, 1]) - result.antenna.target[0])
    top = max(float(np.max(np.asarray(curve.y))) for curve in series) + 3
    yield Chart(
        "Array factors over a whole period (figures 1 to 4, 6, 7, 9)",
        "ψ / π",
        LEVEL_AXIS,
        series,
        "Shading marks the invisible region. Under a half wave, lobes hide there.",
        (floor_db(results), top),
        [span for span in ((psi[0], left), (right, psi[-1])) if span[1] - span[0] > 1e-9],
    )
    yield tapers_chart("Amplitudes (figures 5, 10)", results)
    rows = [
        (
            r.title,
            text(m.sll_db),
            text(m.directivity, 3),
            degrees(m.fnbw_deg),
            percent(m.taper_efficiency),
        )
        for r, m in ((r, r.metrics) for r in results)
    ]
    yield Table(
        "Side by side",
        ("Array", "SLL (dB)", "Directivity", "Null to null", "Taper efficiency"),
        rows,
        "At a half wave the superdirective array is the uniform one. Riblet's differs from "
        "Dolph's only under a half wave, and needs an odd count there.",
    )


def _zeros(result: Result) -> ComplexArray:
    return np.roots(result.taper.real).astype(complex)


def _zero_angles(result: Result) -> FloatArray:
    angles = np.sort(np.abs(np.angle(_zeros(result))))
    return angles[::2]


def _zero_studies(result: Result) -> Iterator[Block]:
    if len(result.positions) > MOST_ZEROS:
        yield Table("Zeros", (), (), f"Zeros are drawn for up to {MOST_ZEROS} elements.")
        return
    own, uniform, dolph = _with_rivals(result)[:3]
    x, y = unit_circle(np.linspace(0, TAU, 181)).T
    series = [Series("Unit circle", x, y, None, "faint")]
    for r in (uniform, dolph, own):
        series.append(
            Series(r.title, _zeros(r).real, _zeros(r).imag, r.design.method.kind, "points")
        )
    note = "Under a half wave, the zeros crowd into the visible arc."
    yield Chart("Schelkunoff's circle (figure 8)", "Real", "Imaginary", series, note, square=True)

    ratios = []
    for top, bottom in ((own, uniform), (dolph, uniform), (own, dolph)):
        pairs = zip(_zero_angles(top), _zero_angles(bottom), strict=False)
        values = [float(a / b) if b > 0 else None for a, b in pairs]
        name = f"{top.title} / {bottom.title}"
        ratios.append(Series(name, range(1, len(values) + 1), values, None, "line+points"))
    note = "The first zeros follow Dolph's and the rest the uniform array's, as Taylor's do."
    yield Chart("Ratios of the zeros (figures 14 to 16)", "Zero", "Ratio of ψ", ratios, note)


def _against_level(result: Result) -> Iterator[Block]:
    n, spacing = line_of(result)
    equal_ripple = "riblet" if spacing < 0.5 and n % 2 else "chebyshev"
    free = variant(result, {"kind": "superdirective"}, line(n, spacing))

    def sweeps(count: int, rival: str) -> list[tuple[str, str, list[Result | None]]]:
        array = line(count, spacing)
        optimum = [variant(result, best(level, exact=True), array) for level in LEVELS]
        ripple = [variant(result, {"kind": rival, "sll_db": level}, array) for level in LEVELS]
        return [("Maximum directivity", "max_directivity", optimum), (rival.title(), rival, ripple)]

    current = sweeps(n, equal_ripple)
    for title, axis, read in (
        ("Directivity against level (figure 11)", "Directivity, D", metric("directivity")),
        ("Null-to-null width against level (figure 12)", "Width (°)", metric("fnbw_deg")),
    ):
        series = [Series(name, LEVELS, readings(runs, read), kind) for name, kind, runs in current]
        if free:
            series.append(
                Series("No limit", [free.metrics.sll_db], [read(free)], "uniform", "points")
            )
        yield Chart(title, SLL_AXIS, axis, series)
    series = [
        Series(f"{name}, L = {count}", LEVELS, readings(runs, metric("directivity")), kind)
        for count in (11, 21, 31)
        for name, kind, runs in sweeps(count, "chebyshev")
    ]
    note = "The two meet at a level that falls as the array grows."
    yield Chart("Three sizes (figure 13)", SLL_AXIS, "Directivity, D", series, note)


def rule_of_thumb_nbar(n: int, sll_db: float) -> int:
    """The paper's n̄: the first zero past which the uniform array's sidelobes are under the level."""
    lobes = all_lobes(solve(design(line(n), {"kind": "uniform"})).measured.pattern)
    over = lobes.powers[lobes.sidelobes[:, 0] > 0] > lobes.peak_power * field_ratio(sll_db) ** 2
    return int(over.sum()) + 1


def _best_nbar(result: Result) -> Iterator[Block]:
    (n, spacing), level = line_of(result), _level(result)
    rule = rule_of_thumb_nbar(n, level)
    nbars = sorted(
        {*np.linspace(1, min(max(2 * rule, 8), 200), 16).astype(int).tolist(), min(rule, 200)}
    )
    tapers = [
        variant(result, {"kind": "taylor", "sll_db": level, "nbar": k}, line(n, spacing))
        for k in nbars
    ]
    ends = [nbars[0], nbars[-1]]
    at_rule = tapers[nbars.index(min(rule, 200))]
    for title, axis, name, bound in (
        (
            "Taylor's directivity against n̄",
            "Directivity, D",
            "directivity",
            result.metrics.directivity,
        ),
        ("Taylor's real level against n̄", SLL_AXIS, "sll_db", level),
    ):
        series = [
            Series("Taylor", nbars, readings(tapers, metric(name)), "taylor", "line+points"),
            Series("Maximum directivity", ends, [bound, bound], "max_directivity"),
            Series(
                f"The paper's rule, n̄ = {rule}",
                [rule],
                readings([at_rule], metric(name)),
                "uniform",
                "points",
            ),
        ]
        note = (
            "The rule takes the first zero past which the uniform array's sidelobes are under the level."
            if name == "directivity"
            else "A Taylor taper can pass the optimum's directivity only by missing the level."
        )
        yield Chart(title, "n̄", axis, series, note)


def printed() -> Table:
    def directivity(method: Json, n: int = 21) -> float:
        return solve(design(line(n), method)).metrics.directivity

    def gap(n: int, level: float) -> str:
        dolph = directivity({"kind": "chebyshev", "sll_db": level}, n)
        return text(power_db(directivity(best(level), n) / dolph), 3, " dB")

    separable, ring = (
        solve(design(square(21), best(-20) | {"planar": planar}, element=GROUND_PLANE)).metrics
        for planar in ("separable", "ring")
    )
    dolph = text(directivity({"kind": "chebyshev", "sll_db": -20}), 3)
    return printed_table(
        [
            (
                "21 elements, −20 dB",
                "D = 20.3",
                f"D = {directivity(best(-20)):.3f}",
                f"Dolph's taper gives {dolph}.",
            ),
            (
                "21 elements, −10 dB",
                "a design at this level",
                f"D = {directivity(best(-10, exact=True)):.3f}",
                f"Held exactly. As a ceiling it gives the uniform array, D = {directivity(best(-10)):.0f}.",
            ),
            (
                "Where it becomes Dolph's, L = 11, 21, 31",
                "−17, −22, −25 dB",
                ", ".join(gap(n, level) for n, level in ((11, -17), (21, -22), (31, -25))),
                "The directivity still gained over Dolph's taper at those levels.",
            ),
            (
                "21 × 21, separable",
                "D = 1294",
                f"D = {separable.directivity:.1f} over a ground plane",
                f"The paper approximates it by π·Dx·Dy = {np.pi * directivity(best(-20)) ** 2:.0f}.",
            ),
            (
                "21 × 21, ring sidelobes",
                "D = 806",
                f"D = {ring.directivity:.1f}, SLL {text(ring.sll_db)} dB",
                "The paper approximates it by π(Σw)²/Σw² = "
                f"{np.pi * 441 * (ring.taper_efficiency or 0):.0f}.",
            ),
        ]
    )


STUDIES = (
    Study("Against the classics", _against_classics),
    Study("Zeros", _zero_studies),
    Study("Against the level", _against_level),
    Study("Taylor's best n̄", _best_nbar),
    Study(
        "Planar", lambda result: planar_blocks(result, best(_level(result)), ("19, 20", "17, 18"))
    ),
    Study("Printed values", lambda _: iter([printed()])),
)
