"""Samples of a pattern for plots and tables. No metric is ever read from them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from synthesis.analysis.grating import nearest_grating_lobe, subarray_lobes
from synthesis.analysis.lobes import all_lobes
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.peaks import Curve
from synthesis.analysis.regions import Sector
from synthesis.arrays.directions import direction_of, grid_of_directions, on_u_axis, unit_circle
from synthesis.quantities import TAU, BoolArray, FloatArray, IntArray, power_db, powers_db

MOST_POINTS = 3000
_BALLOON_STEPS = 160

GRATING_LOBE, QUANTISATION_LOBE = "Grating lobe", "Quantisation lobe"
_STANDS_OUT_DB = 6.0
"""A quantisation lobe is named if it is within this of the highest sidelobe."""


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
    visible = (
        pattern.antenna.visible
        if phi_deg is None
        else replace(pattern.antenna.visible, phi_deg=phi_deg)
    )
    reach = math.radians(visible.cut_deg)
    theta, power = outline(
        lambda theta: pattern.power(visible.on_cut(theta)),
        -reach,
        reach,
        2 * reach * pattern.layout.extent,
        visible.theta_on_cut(lobes.peak),
    )
    return np.degrees(theta), powers_db(power / lobes.peak_power)


def period_db(measured: Measurement, spacing: float) -> tuple[FloatArray, FloatArray]:
    """ψ/π and a line's array factor against its peak, over the visible region and a period."""
    pattern = measured.pattern.without_element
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


def half_power_outline(measured: Measurement) -> FloatArray:
    """Points in u-v around the main lobe, where it has fallen by half or meets the horizon."""
    pattern, peak = measured.pattern, measured.lobes.peak[:2]
    rays = unit_circle(np.linspace(0, TAU, 49))
    toward = rays @ peak
    horizon = np.sqrt(np.maximum(toward**2 + 1 - peak @ peak, 0)) - toward
    uv = (
        peak
        + (np.geomspace(0.02 / pattern.layout.extent, 1, 40)[:, None] * horizon)[..., None] * rays
    )

    def is_out(points: FloatArray) -> BoolArray:
        return pattern.radiation.toward(direction_of(points)) < measured.lobes.peak_power / 2

    out = is_out(uv)
    first = np.where(out.any(axis=0), out.argmax(axis=0), len(uv) - 1)
    inner, outer = (uv[step, np.arange(len(rays))] for step in (np.maximum(first - 1, 0), first))
    for _ in range(5):
        middle = (inner + outer) / 2
        beyond = is_out(middle)[:, None]
        inner, outer = np.where(beyond, inner, middle), np.where(beyond, middle, outer)
    return (inner + outer) / 2


def through_sidelobe_db(measured: Measurement) -> tuple[FloatArray, FloatArray]:
    """The angle from the beam, in degrees, and the level, on the great circle that runs through
    the main lobe's peak and the highest sidelobe. The circle ends at the horizon."""
    pattern, lobes = measured.pattern, measured.lobes
    peak, lobe = direction_of(lobes.peak), direction_of(lobes.highest)
    across = lobe - (lobe @ peak) * peak
    across = across / np.linalg.norm(across) if np.linalg.norm(across) > 1e-9 else np.eye(3)[2]
    reach = math.radians(pattern.antenna.visible.cut_deg)
    top = math.atan2(across[2], peak[2]) if math.hypot(across[2], peak[2]) > 1e-9 else reach

    def power(angle: FloatArray) -> FloatArray:
        return pattern.radiation.toward(
            np.outer(np.cos(angle), peak) + np.outer(np.sin(angle), across)
        )

    angle, powers = outline(power, top - reach, top + reach, 2 * reach * pattern.layout.extent, 0)
    return np.degrees(angle), powers_db(powers / lobes.peak_power)


def balloon_db(measured: Measurement) -> tuple[FloatArray, FloatArray]:
    """Unit vectors on a grid of θ and φ over all that is in view, and the level against the peak at each.

    Lobes that are finer than the grid are taken from the map, whose cells keep their tops.
    """
    extent = measured.pattern.layout.extent
    steps = int(np.clip(7 * extent, 60, _BALLOON_STEPS))
    is_all_round = measured.pattern.antenna.visible.cut_deg > 90
    directions = grid_of_directions(steps + 1, 4 * (steps // 2), 180 if is_all_round else 90)
    directions = np.concatenate([directions, directions[:, :1]], axis=1)
    if 5 * extent <= _BALLOON_STEPS or is_all_round:
        return directions, powers_db(
            measured.pattern.radiation.toward(directions) / measured.lobes.peak_power
        )
    axis, cells = map_db(measured, _BALLOON_STEPS | 1)
    index = np.rint(np.interp(0.985 * directions[..., :2], axis, np.arange(len(axis)))).astype(int)
    return directions, np.nan_to_num(cells[index[..., 1], index[..., 0]], nan=-200)


def envelope(level: FloatArray, theta: FloatArray, nulls: Sequence[Sector] = ()) -> IntArray:
    """Which samples of a cut trace its envelope: the main lobe, the top of every other, and the
    ends of each null, which may hold no lobe."""
    padded = np.pad(level, 1, constant_values=-np.inf)
    tops = np.flatnonzero((level > padded[:-2]) & (level >= padded[2:]))
    peak = int(np.abs(level[tops]).argmin())
    lobe = np.arange(len(level))
    for side, beside in ((-1, tops[:peak][-1:]), (1, tops[peak + 1 :][:1])):
        for top in beside:  # the flank is followed down to the height of the next lobe
            under = side * (lobe - tops[peak]) > 0
            under &= (level[lobe] < level[top]) | (side * (lobe - top) >= 0)
            lobe = lobe[side * lobe < (side * lobe[under]).min()]
    ends = np.abs(theta - np.reshape([null[:2] for null in nulls], (-1, 1))).argmin(axis=1)
    return np.unique(np.concatenate([tops, lobe, ends]))


def strongest_lobe(measured: Measurement) -> tuple[FloatArray, float]:
    """The highest point in view, and how far it stands over the steering direction, in dB."""
    lobes, point, power = measured.lobes, measured.lobes.peak, measured.lobes.peak_power
    if lobes.powers.max(initial=0) > power:
        point, power = lobes.highest, float(lobes.powers.max())
    return point, power_db(power / max(measured.pattern.on_target, 1e-300))


def named_lobes(measured: Measurement) -> list[tuple[str, FloatArray, float]]:
    """The name, top and level of the grating lobes, and of the quantisation lobes that stand out."""
    peak, least_db = measured.lobes.peak_power, measured.lobes.level_db - _STANDS_OUT_DB
    of_blocks = [(top, power_db(power / peak)) for top, power in subarray_lobes(measured.pattern)]
    return [(GRATING_LOBE, *lobe) for lobe in grating_lobes(measured)] + [
        (QUANTISATION_LOBE, *lobe) for lobe in of_blocks if lobe[1] > least_db
    ]


def grating_lobes(measured: Measurement) -> list[tuple[FloatArray, float]]:
    """The top and the level of the nearest grating lobe, and at broadside of its twin, if in view."""
    pattern = measured.pattern
    if not ((grating := nearest_grating_lobe(pattern.antenna)) and grating.is_visible):
        return []
    lobes = all_lobes(pattern)
    twin = 2 * pattern.antenna.target - grating.direction
    found = []
    for place in (grating.direction, twin) if len(lobes.powers) else ():
        distances = np.linalg.norm(lobes.sidelobes[:, :2] - place, axis=1)
        if math.hypot(*place) <= 1 + 1e-9 and distances.min() < 1 / pattern.layout.extent:
            top = int(distances.argmin())
            found.append((lobes.sidelobes[top], power_db(lobes.powers[top] / lobes.peak_power)))
    return found
