"""Array types, decibel conversions and the tolerances that every layer shares."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
WeightArray = NDArray[np.inexact[Any]]
IntArray = NDArray[np.integer[Any]]
BoolArray = NDArray[np.bool_]
Json = dict[str, Any]

TAU = 2 * math.pi
SPEED_OF_LIGHT = 299_792_458.0
METRES = {
    "m": 1.0,
    "cm": 0.01,
    "mm": 1e-3,
    "um": 1e-6,
    "km": 1e3,
    "in": 0.0254,
    "ft": 0.3048,
    "mil": 25.4e-6,
}
WAVELENGTHS = "wavelengths"

NOISE_FLOOR_DB = -120.0
"""Ripple under this level is rounding noise, not a lobe."""

SLACK_DB = 0.02
"""A level counts as met when it is missed by no more than this."""


def field_db(ratio: float) -> float:
    """A ratio of fields in dB."""
    return 20 * math.log10(max(ratio, 1e-300))


def power_db(ratio: float) -> float:
    """A ratio of powers in dB."""
    return 10 * math.log10(max(ratio, 1e-300))


_ONES = np.ones(4)


def field_ratio(level_db: float) -> float:
    """The field ratio, at most 1, of a level given with either sign."""
    return float(10 ** (-abs(level_db) / 20))


def powers_db(ratios: FloatArray, floor_db: float = -200.0) -> FloatArray:
    """Ratios of powers in dB, with nulls held at a finite floor."""
    return 10 * np.log10(np.maximum(ratios, 10 ** (floor_db / 10)))


def squared(values: WeightArray) -> FloatArray:
    """The squared magnitude."""
    sizes = np.abs(values) if values.dtype.kind == "c" else values.real
    return sizes * sizes


def dots(first: FloatArray, second: FloatArray) -> FloatArray:
    """The dot product of each pair of vectors along the last axis. Along so short an axis, a matrix
    product is many times quicker than a sum."""
    return np.asarray((first * second) @ _ONES[: first.shape[-1]])


def round_up(value: float, decimals: int) -> float:
    """Round toward plus infinity, so that a suggested lower limit works as printed."""
    return float(math.ceil(value * 10**decimals - 1e-9) / 10**decimals)


def round_down(value: float, decimals: int) -> float:
    """Round toward minus infinity, so that a suggested upper limit works as printed."""
    return 0.0 - round_up(-value, decimals)


def frequency_text(hertz: float) -> str:
    scale, unit = (1e9, "GHz") if hertz >= 1e9 else (1e6, "MHz") if hertz >= 1e6 else (1, "Hz")
    return f"{hertz / scale:.6g} {unit}"


def normalised(currents: FloatArray) -> FloatArray:
    """Currents scaled so that the largest has magnitude 1 and their sum is not negative."""
    largest = float(np.abs(currents).max())
    return currents / math.copysign(largest, currents.sum()) if largest else currents
