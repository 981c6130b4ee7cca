"""Samples of a pattern for plots and tables. No metric is ever read from them."""

import math
from dataclasses import replace

import numpy as np

from synthesis.analysis.metrics import Measurement
from synthesis.analysis.peaks import Curve
from synthesis.arrays.directions import on_u_axis, unit_circle
from synthesis.quantities import TAU, FloatArray, powers_db

MOST_POINTS = 3000


def outline(
    power: Curve, start: float, stop: float, lobes: float, focus: float
) -> tuple[FloatArray, FloatArray]:
    """A curve with that many lobes, in few points but with every top kept.

    Where there are more lobes than points, each bin keeps its highest and lowest sample, and the
    lobes around ``focus`` keep all of theirs.
    """
    t = np.linspace(start, stop, 2 * max(int(8 * lobes), 360) + 1)
    values = power(t)
    if len(t) <= MOST_POINTS:
        return t, values
    width = -(-2 * len(t) // MOST_POINTS)
    starts = width * np.arange(len(t) // width)
    bins = values[: len(starts) * width].reshape(-1, width)
    near = int(t.searchsorted(focus)) + np.arange(-250, 251)
    tail = np.arange(starts[-1], len(t))
    kept = np.concatenate([[0], starts + bins.argmax(1), starts + bins.argmin(1), near, tail])
    kept = np.unique(kept.clip(0, len(t) - 1))
    return t[kept], values[kept]


def cut_db(measured: Measurement, phi_deg: float | None = None) -> tuple[FloatArray, FloatArray]:
    """Signed θ in degrees and the level against the peak, on the cut or in another plane."""
    pattern, lobes = measured.pattern, measured.lobes
    view = (
        pattern.antenna.view if phi_deg is None else replace(pattern.antenna.view, phi_deg=phi_deg)
    )
    reach = math.radians(view.cut_deg)
    theta, power = outline(
        lambda theta: pattern.power(view.on_cut(theta)),
        -reach,
        reach,
        2 * reach * pattern.layout.extent,
        view.theta_on_cut(lobes.peak),
    )
    return np.degrees(theta), powers_db(power / lobes.peak_power)


def period_db(measured: Measurement, spacing: float) -> tuple[FloatArray, FloatArray]:
    """ψ/π and a line's array factor against its peak, over the visible region and a period."""
    pattern = measured.pattern.bare
    target = pattern.antenna.target[0]
    low, high = min(-1, target - 0.5 / spacing), max(1, target + 0.5 / spacing)
    u, power = outline(
        lambda u: pattern.power(on_u_axis(u)),
        low,
        high,
        (high - low) * spacing * len(pattern.layout),
        target,
    )
    peak = pattern.power(measured.lobes.peak)
    return TAU * spacing * (u - target) / np.pi, powers_db(power / peak)


def horizon_db(measured: Measurement) -> tuple[FloatArray, FloatArray]:
    """φ in degrees around the array's own plane, and the level against the steering direction."""
    pattern, antenna = measured.pattern, measured.pattern.antenna
    phi = math.radians(antenna.phi_deg)
    angle, power = outline(
        lambda angle: pattern.power(unit_circle(angle)),
        phi - math.pi,
        phi + math.pi,
        TAU * pattern.layout.extent,
        phi,
    )
    return np.degrees(angle), powers_db(power / max(pattern.on_target, 1e-300))


def map_db(measured: Measurement, most: int = 241) -> tuple[FloatArray, FloatArray]:
    """An axis for both u and v, and the level against the peak at ``[v, u]``; NaN where invisible.

    Where the lobes are finer than ``most`` cells, each cell shows the highest of its samples.
    """
    wanted = 8 * float(measured.pattern.layout.span.max())
    cells = min(max(int(1.5 * wanted) | 1, 161), most)
    pool = math.ceil(wanted / cells)
    fine = np.linspace(-1, 1, cells * pool)
    power = measured.pattern.radiation.on_grid(fine, fine) * (fine[:, None] ** 2 + fine**2 <= 1)
    pooled = power.reshape(cells, pool, cells, pool).max(axis=(1, 3))
    axis = fine.reshape(cells, pool).mean(axis=1)
    level = powers_db(pooled.T / measured.lobes.peak_power)
    return axis, np.where(axis[:, None] ** 2 + axis**2 <= 1, level, np.nan)
