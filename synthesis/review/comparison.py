"""Several designs side by side, under the curve of the best possible."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from synthesis.design.result import Result
from synthesis.design.schema import parse
from synthesis.methods import METHODS
from synthesis.quantities import NOISE_FLOOR_DB, Json
from synthesis.studies.blocks import SLL_AXIS, Chart, Series, Table, degrees, percent, text
from synthesis.studies.variants import (
    design,
    draws_as_curve,
    line,
    metric,
    patterns_chart,
    readings,
    taper_series,
)

SHARED = design(line(32), {"kind": "chebyshev", "sll_db": -25})
"""Holds the array and the level that every method shares, as they are at first."""


class Entry(NamedTuple):
    """A design's row: its result, or the reason why it has none."""

    name: str
    result: Result | None
    refusal: str = ""


class Column(NamedTuple):
    title: str
    metric: str
    show: Callable[[float | None], str]
    best: Callable[..., float]


COLUMNS = (
    Column("SLL (dB)", "sll_db", lambda level: "none" if level is None else text(level), min),
    Column("HPBW", "hpbw_deg", degrees, min),
    Column("Null to null", "fnbw_deg", degrees, min),
    Column("D (dBi)", "directivity_dbi", text, max),
    Column("Taper eff.", "taper_efficiency", percent, max),
    Column("Power-loss eff.", "power_loss_efficiency", percent, max),
    Column("Aperture eff.", "aperture_efficiency", percent, max),
)


def every_method(array: Json, sll_db: float, **more: object) -> dict[str, Json]:
    """A design for each method that can be run at a level, by its kind."""
    antenna = parse(design(array, {"kind": "uniform"}, **more)).antenna()
    keys = {kind: entry.at_level(sll_db, antenna) for kind, entry in METHODS.items()}
    more = {"require": {"sll_db": sll_db}, **more}
    return {
        kind: design(
            array,
            {"kind": kind, **own},
            name=METHODS[kind].title + (f" ({own['name']})" if "name" in own else ""),
            **more,
        )
        for kind, own in keys.items()
        if own is not None
    }


def _remark(entry: Entry) -> str:
    return (
        entry.refusal
        if entry.result is None
        else "".join(re.split(r"(?<=\.) ", words)[0] for words in entry.result.warnings[:1])
    )


def comparison_table(entries: Sequence[Entry], title: str = "Metrics and efficiencies") -> Table:
    """Metrics and efficiencies. The best of a column is marked among the designs that hold their
    own limits, since a design can always win one column by missing its level."""
    values = [readings((entry.result for entry in entries), metric(c.metric)) for c in COLUMNS]
    rows = [
        [
            entry.name,
            *(c.show(v[i]) if entry.result else "–" for c, v in zip(COLUMNS, values, strict=True)),
            _remark(entry),
        ]
        for i, entry in enumerate(entries)
    ]
    solved = [i for i, entry in enumerate(entries) if entry.result]
    eligible = [
        i for i, entry in enumerate(entries) if entry.result and entry.result.compliant
    ] or solved
    marked = set()
    for j, (column, found) in enumerate(zip(COLUMNS, values, strict=True), start=1):
        none = NOISE_FLOOR_DB if column.metric == "sll_db" else None
        ranked = {
            i: v for i in eligible if (v := none if found[i] is None else found[i]) is not None
        }
        if ranked:
            winner = column.best(ranked, key=ranked.get)
            marked |= {(i, j) for i in ranked if rows[i][j] == rows[int(winner)][j]}
    titles = ("Design", *(column.title for column in COLUMNS), "Remark")
    note = "Marked: the best of each column among the designs that hold their level."
    if len(entries) == 1:
        return Table(title, titles[1:-1], [rows[0][1:-1]])
    return Table(title, titles, rows, note, frozenset(marked))


def overlay_charts(results: Sequence[Result]) -> tuple[Chart, Chart]:
    """Patterns on each design's own cut, and tapers against position."""
    tapers = []
    for result in results:
        series = taper_series(result, style="line" if draws_as_curve(result) else "points")
        x, y = np.unique(np.round([result.positions[:, 0], np.asarray(series.y)], 4), axis=1)
        tapers.append(series._replace(x=x, y=y))
    return patterns_chart("Patterns", results), Chart(
        "Tapers", "Position, x (λ)", "Current", tapers
    )


def frontier_designs(n: int, spacing: float, results: Sequence[Result]) -> list[Json]:
    """The designs that trace the best possible directivity against level. Each result's own level
    is among them, or a straight piece of the curve could pass under its point."""
    own = {round(level, 2) for r in results if (level := r.metrics.sll_db) and level < -0.1}
    lowest = min(own, default=-40) - 8
    usual = (*range(-80, -40, 8), *range(-40, -12, 3), -10)
    levels = sorted(own | {level for level in usual if level >= lowest})
    return [
        design(line(n, spacing), {"kind": "max_directivity", "sll_db": level}) for level in levels
    ]


def frontier_chart(frontier: Sequence[Result], results: Sequence[Result], note: str) -> Chart:
    """Each design as a point under the curve."""
    placed = [result for result in results if result.metrics.sll_db is not None]
    levels = [optimum.checks[0].limit for optimum in frontier]
    gains = readings(frontier, metric("directivity_dbi"))
    series = [Series("Best possible", levels, gains, None, "limit")]
    series += [
        Series(
            r.title, [r.metrics.sll_db], [r.metrics.directivity_dbi], r.design.method.kind, "points"
        )
        for r in placed
    ]
    return Chart("Directivity against sidelobe level", SLL_AXIS, "Directivity (dBi)", series, note)
