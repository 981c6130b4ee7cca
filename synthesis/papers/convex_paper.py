"""The studies of "Obtaining feasible minimum side lobe level for narrow beam width using convex
optimization in linear, planar, and random antenna arrays" (Shaker and Mohammed)."""

import math
from collections.abc import Callable, Iterator, Sequence

from synthesis.analysis.plot_samples import strongest_lobe
from synthesis.design.result import Result
from synthesis.design.solve import solve
from synthesis.errors import DesignError
from synthesis.notation import degrees, text
from synthesis.progress import checkpoint
from synthesis.quantities import NOISE_FLOOR_DB, Json
from synthesis.studies.blocks import Block, Chart, Plane, Series, Study, Table, printed_table
from synthesis.studies.variants import Reading, design, line, line_of, metric, readings, square

IN_PLANE = {"theta_deg": 90, "phi_deg": 60}
MOST_SWEPT = 64


def _random(n: int) -> Json:
    side = round(5 * math.sqrt(n / 36), 2)
    return {"kind": "random", "n": n, "width": side, "height": side, "min_spacing": 0.4, "seed": 1}


def _lowest(half_width_deg: float, floor: float = 0.1) -> Json:
    return {"kind": "min_sidelobe", "half_width_deg": half_width_deg, "min_efficiency": floor}


def _narrowest(sll_db: float, floor: float = 0.1) -> Json:
    return {"kind": "min_beamwidth", "sll_db": sll_db, "min_efficiency": floor}


def _in_plane(array: Json, method: Json) -> Json:
    return design(array, method | {"region": "azimuth"}, steer=IN_PLANE)


PAPER = {
    "Line of 36, Ω = 5° (figure 1)": design(line(36), _lowest(5)),
    "6 × 6, Ω = 5° (figure 3)": _in_plane(square(6), _lowest(5, 0)),
    "Random 36, Ω = 5° (figure 5)": _in_plane(_random(36), _lowest(5)),
    "Line of 36, −30 dB (figure 7)": design(line(36), _narrowest(-30)),
    "6 × 6, −30 dB (figure 8)": _in_plane(square(6), _narrowest(-30, 0)),
    "Random 36, −30 dB (figure 9)": _in_plane(_random(36), _narrowest(-30, 0)),
}
PRESETS = (
    {"Line of 32, a beam of 4°": design(line(32), {"kind": "min_sidelobe", "hpbw_deg": 4})}
    | PAPER
    | {
        "12 × 12, whole hemisphere": design(square(12), _lowest(13) | {"region": "hemisphere"}),
        "A null and a stepped mask": design(
            line(32),
            _lowest(6)
            | {"nulls": [{"theta_deg": -30, "width_deg": 6, "depth_db": -60}]}
            | {"mask": [{"from_deg": 40, "to_deg": 90, "level_db": -50}]},
        ),
    }
)


def _detail(name: str) -> Reading:
    return lambda result: result.details[name]


def _sweep(
    result: Result,
    method: Callable[[float, float], Json],
    values: Sequence[float],
    x_title: str,
    charts: Sequence[tuple[str, str, Reading]],
) -> Iterator[Block]:
    """Three geometries with the design's count, spacing and floor, drawn again at each value."""
    n, spacing = min(len(result.positions), MOST_SWEPT), line_of(result)[1]
    own = result.design.to_dict()["method"]
    side = max(round(math.sqrt(n)), 2)
    is_plane = result.antenna.visible.dimensions == 2
    region = own.get("region", "hemisphere") if is_plane else "azimuth"
    steer = result.design.steer if is_plane else IN_PLANE
    arrays = {
        f"Line of {n}": line(n, spacing),
        f"{side} × {side}": square(side, spacing),
        f"Random {n}": _random(n),
    }
    runs: dict[str, list[Result | None]] = {name: [] for name in arrays}
    note = (
        f"The line is at broadside. The planes are held over the {region} region. A gap is a refusal, "
        f"and a curve ends where it passes {text(NOISE_FLOOR_DB, 0)} dB, which is rounding noise."
    )
    for done, value in enumerate(values):
        for name, array in arrays.items():
            checkpoint(f"Sweeping: point {done + 1} of {len(values)}", done / len(values))
            request = design(array, method(value, own["min_efficiency"]))
            if array["kind"] != "linear":
                request |= {"steer": steer, "method": request["method"] | {"region": region}}
            try:
                solved = solve(request)
                is_noise = solved.details["region_level_db"] < NOISE_FLOOR_DB
                runs[name].append(None if is_noise else solved)
            except DesignError:
                runs[name].append(None)
        for title, y_title, read in charts:
            series = [
                Series(name, values[: done + 1], readings(run, read), None, "line+points")
                for name, run in runs.items()
            ]
            yield Chart(title, x_title, y_title, series, note if read is charts[0][2] else "")


def _against_width(result: Result) -> Iterator[Block]:
    charts = [
        ("Lowest level (figure 6a)", "Level in the region (dB)", _detail("region_level_db")),
        ("Directivity (figure 6b)", "Directivity (dBi)", metric("directivity_dbi")),
    ]
    return _sweep(result, _lowest, [3, 4, 5, 6, 8, 10, 12, 14, 17, 20], "Half-width, Ω (°)", charts)


def _against_level(result: Result) -> Iterator[Block]:
    charts = [
        ("Narrowest beam (figure 10a)", "Half-width, Ω (°)", _detail("half_width_deg")),
        ("Directivity (figure 10b)", "Directivity (dBi)", metric("directivity_dbi")),
    ]
    return _sweep(result, _narrowest, [-10, -15, -20, -25, -30, -35, -40], "Level (dB)", charts)


def _over_the_beam(result: Result) -> str:
    """How far the strongest lobe of the hemisphere stands over the intended beam."""
    return text(strongest_lobe(result.measured)[1], 2, " dB")


def printed() -> Table:
    line_5, square_5, random_5, line_30, square_30, random_30 = map(solve, PAPER.values())

    def level(result: Result) -> str:
        return text(result.details["region_level_db"], 2, " dB")

    def width(result: Result) -> str:
        return degrees(result.details["half_width_deg"])

    def needs(result: Result, floored: str) -> str:
        return (
            f"Superdirective, at an efficiency of {result.metrics.taper_efficiency:.0e}; a lobe off the "
            f"plane is {_over_the_beam(result)} over the beam. With a floor of 0.1: {floored}."
        )

    closer = level(solve(design(line(36, 0.45), _lowest(5))))
    at_four = level(solve(design(line(36), _lowest(4))))
    floored_5 = level(solve(_in_plane(square(6), _lowest(5))))
    floored_30 = width(solve(_in_plane(square(6), _narrowest(-30))))
    return printed_table(
        [
            (
                "The main lobe's width Ω, which the cases below give in degrees",
                "the null-to-null width",
                "a half-width",
                "That is how the paper's constraints use it.",
            ),
            ("Line of 36, 5°", "−31.8 dB", level(line_5), f"A spacing of 0.45 gives {closer}."),
            ("6 × 6, 5°", "−8 dB", level(square_5), needs(square_5, floored_5)),
            ("Random 36, 5°", "−7.7 dB", level(random_5), "The paper does not give its layout."),
            ("Line of 36, −30 dB", "4°", width(line_30), f"At 4° the best is {at_four}."),
            (
                "6 × 6, −30 dB",
                "11°",
                width(square_30),
                f"Out of reach. {needs(square_30, floored_30)}",
            ),
            ("Random 36, −30 dB", "11°", width(random_30), "Another layout, with no floor."),
        ]
    )


def _printed(_: Result) -> Iterator[Block]:
    yield printed()
    for floor, title in ((0, "no floor, as printed"), (0.1, "a floor of 0.1")):
        result = solve(_in_plane(square(6), _lowest(5, floor)))
        note = (
            "Only the rim was shaped. Levels are against the intended beam, which lies on the rim."
        )
        yield Plane(f"The hemisphere of the 6 × 6 at 5°, with {title}", result, "u-v map", note)


STUDIES = (
    Study("Against the width", _against_width),
    Study("Against the level", _against_level),
    Study("Printed values", _printed),
)
