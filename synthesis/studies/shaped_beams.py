"""Uses of a shaped beam, and what its ripple and its transition cost."""

from collections.abc import Iterator

from synthesis.design.result import Result
from synthesis.methods.shaped.method import Shaped
from synthesis.notation import short
from synthesis.quantities import Json
from synthesis.studies.blocks import Block, Chart, Series, Study
from synthesis.studies.variants import design, line, readings, variant


def _shaped(
    shape: str, from_deg: float, to_deg: float, transition_deg: float, ripple_db: float
) -> Json:
    sector = {"from_deg": from_deg, "to_deg": to_deg, "transition_deg": transition_deg}
    return {"kind": "shaped", "shape": shape, **sector, "ripple_db": ripple_db}


PRESETS = {
    "Surveillance radar, cosecant squared": design(line(24), _shaped("cosecant", 6, 45, 7, 1)),
    "Base station with null fill": design(line(12, 0.7), _shaped("cosecant", -20, -5, 10, 3)),
    "Flat top over a sector": design(line(20), _shaped("flat", -15, 15, 8, 1)),
    "Wide beam by phase alone": design(
        line(32), _shaped("flat", -20, 20, 10, 2) | {"phase_only": True}
    ),
    "A null by phase alone": design(
        line(32),
        {"kind": "phase_only", "nulls": [{"theta_deg": 25, "width_deg": 4, "depth_db": -50}]},
    ),
}


def _trade(result: Result) -> Iterator[Block]:
    if not isinstance(method := result.design.method, Shaped):
        return
    own = method.model_dump() | {"phase_only": False}
    widths, series = [method.transition_deg * k / 4 for k in range(2, 8)], []
    note = "With free amplitudes, on this array without failures or hardware."
    for ripple in (method.ripple_db * k for k in (0.5, 1, 2)):
        found = [
            variant(result, own | {"ripple_db": ripple, "transition_deg": width})
            for width in widths
        ]
        levels = readings(found, lambda r: r.details["region_level_db"])
        series.append(Series(f"Ripple {short(ripple)} dB", widths, levels, None, "line+points"))
        yield Chart(
            "The level against the transition",
            "Transition (°)",
            "Level beyond it (dB)",
            list(series),
            note,
        )


STUDIES = (Study("Ripple and transition", _trade, "Choose **Shaped beam** as the method."),)
