"""Tables of one result: its efficiencies and its weights."""

import numpy as np

from synthesis.design.result import Result
from synthesis.quantities import field_db, frequency_text, power_db
from synthesis.studies.blocks import Table, degrees, percent, text


def efficiency_table(result: Result) -> Table:
    metrics = result.metrics
    rows = [
        (name, percent(value), text(power_db(value)), meaning)
        for name, value, meaning in (
            (
                "Taper",
                metrics.taper_efficiency,
                "What unequal currents cost in the beam, with any feed.",
            ),
            (
                "Power loss",
                metrics.power_loss_efficiency,
                "What attenuators leave of the input power.",
            ),
            (
                "Aperture",
                metrics.aperture_efficiency,
                "Their product: the cost with an attenuator feed.",
            ),
        )
    ]
    return Table("Efficiency", ("Efficiency", "Per cent", "dB", "Meaning"), rows)


def chosen_text(result: Result) -> str:
    """What the solve chose for itself, in the symbols of the controls."""
    design, parts = result.design.to_dict(), []
    for key, symbol in {"n": "L", **result.design.method.symbols}.items():
        if key in result.details and key not in design["method"]:
            parts.append(f"{symbol} = {result.details[key]:.4g}")
    if result.clusters is not None:
        search = f", {result.details['search']} search" if "search" in result.details else ""
        parts.append(f"{result.clusters.max() + 1} clusters{search}")
    return f"({', '.join(parts)})" if parts else ""


def moves_text(result: Result) -> str:
    """The most that rounding changed any amplitude and any phase."""
    if "rounding_moved_db" not in result.details:
        return ""
    moved_db, moved_deg = (result.details[f"rounding_moved_{unit}"] for unit in ("db", "deg"))
    return f"{text(moved_db)} dB and {text(moved_deg, 1)}°"


def rounding_text(result: Result) -> str:
    moves = moves_text(result)
    if moves and not (result.details["rounding_moved_db"] or result.details["rounding_moved_deg"]):
        return "The weights needed no rounding."
    return moves and f"Rounding moved the weights by up to {moves}."


def proof_text(result: Result) -> str:
    """A convex result's measured level beside its lower bound."""
    if (level := result.details.get("region_level_db")) is None:
        return ""
    bound = result.details["lower_bound_db"]
    return (
        f"Outside ±{degrees(result.details['half_width_deg'])} the level is {text(level)} dB."
        + (
            ""
            if bound is None
            else f" Lower bound: no weights can do better than {text(bound)} dB."
        )
    )


def setup_table(result: Result) -> Table:
    """The design in a few lines, without its long lists."""
    design, rows = result.design.to_dict(), []
    for name in ("require", "array", "element", "steer", "method", "hardware"):
        settings = [
            f"{key} = {value}" if len(str(value)) < 200 else f"{key} = {len(value)} values"
            for key, value in design.get(name, {}).items()
            if key != "notes" and value != []
        ]
        rows += [(name, ", ".join(settings))] * bool(settings)
    size = " by ".join(f"{span:.4g}" for span in result.antenna.layout.span if span) or "0"
    rows.append(("aperture", f"{len(result.positions)} elements over {size} wavelengths"))
    if (wavelength := result.design.wavelength_m) and result.design.frequency_hz:
        rows.append(
            (
                "frequency",
                f"{frequency_text(result.design.frequency_hz)}, where λ = {1000 * wavelength:.5g} mm",
            )
        )
    return Table("What was asked", ("Part", "Settings"), rows)


def weights_table(result: Result) -> Table:
    """Every element's place and weight. Lengths are in mm too where the frequency is known."""
    wavelength = result.design.wavelength_m
    axes = result.antenna.layout.spanned_axes
    scales = {"λ": 1.0} | ({"mm": 1000 * wavelength} if wavelength else {})
    places = {
        f"{axis} ({unit})": result.positions[:, i] * scale
        for unit, scale in scales.items()
        for i, axis in enumerate(axes)
    }
    rows = [
        (
            str(i + 1),
            *(text(values[i], 3) for values in places.values()),
            text(abs(weight), 4),
            text(field_db(abs(weight)) if abs(weight) > 1e-10 else None),
            text(float(np.angle(weight, deg=True))),
        )
        for i, weight in enumerate(result.weights.tolist())
    ]
    note = "Phases include the steering."
    return Table("Weights", ("Element", *places, "Amplitude", "dB", "Phase (°)"), rows, note)
