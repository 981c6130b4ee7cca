"""Walking uphill to the maxima of a pattern over the disc in u-v.

A point is the complex number ``u + jv`` here, which halves the calls that a step takes.
"""

from collections.abc import Callable

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.directions import direction_of, square_to
from synthesis.arrays.radiation import Radiation
from synthesis.arrays.work import blocks
from synthesis.quantities import BoolArray, ComplexArray, FloatArray, IntArray, dots, squared

Tolerance = float | FloatArray
"""The share of the power at which a peak refinement ends: one for all peaks, or one for each."""

STENCIL = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]])

_DIFFERENCES = (
    0.5
    * np.array(
        [
            [0, 1, -1, 0, 0, 0, 0],
            [0, 0, 0, 1, -1, 0, 0],
            [0, 1, 1, -1, -1, 0, 0],
            [2, -1, -1, -1, -1, 1, 1],
            [-4, 1, 1, 1, 1, 0, 0],
            [2, 0, 0, 0, 0, 0, 0],
        ]
    ).T.copy()
)
"""From the stencil's values to the gradient, the Hessian's two uneven parts, its mean, and the value."""

BEST_SAMPLE = 0.6
"""A top's best sample has at least this share of its power, so lower samples need no refinement."""

_PASSES = 60
_ROUGH_OVER = 1e-4
"""A tolerance for which single precision will do."""

_GAP = 2e-3
_SURE_STEP = 0.05
"""The stencil's size, and the longest last step that is taken on trust, in lobes."""


_LEVEL_SLOPE = 0.02
"""A ridge that rises by less than this share of its power in a cell could hide a top."""
_MOST_SHOULDERS = 4

_STEEP = 1.1
"""Beside a sample so many times its own height, a ridge is the flank of a higher lobe."""


def shoulder_starts(power: FloatArray, wanted: BoolArray) -> FloatArray:
    """Where a ridge all but levels off, a top too shallow for the grid may lie just behind. Returns
    places, in cells, from which a refinement would reach it. No border cell may be wanted."""
    index, width = np.flatnonzero(wanted), power.shape[1]
    terms = (power.take(index[:, None] + STENCIL @ (width, 1)) @ _DIFFERENCES).view(complex)
    (steepness, size), mean = np.abs(terms[:, :2]).T, terms[:, 2].real
    # On a ridge the power curves down across it, and past a shoulder it curves up along it.
    across = 0.75 * (size - mean)
    level = _LEVEL_SLOPE * terms[:, 2].imag
    if not len(near := np.flatnonzero((mean + size > 0) & (steepness < across + level))):
        return np.empty((0, 2))
    ridge = _ridge_axis(terms[near, 1], size[near])
    slope = terms[near, 0] * ridge.conj()
    is_shoulder = (np.abs(slope.imag) < across[near]) & (np.abs(slope.real) < level[near])
    back = (-1.5 * np.sign(slope.real) * ridge).view(float).reshape(-1, 2)
    return (np.column_stack(np.divmod(index[near], width)) + back)[is_shoulder][:_MOST_SHOULDERS]


def ridge_tops(power: FloatArray, wanted: BoolArray) -> tuple[IntArray, IntArray]:
    """The rows and columns of the ``wanted`` cells at which a ridge is highest, but no sample shows it.

    Along a nearly level ridge, a sample's height says more of how near it lies to the ridge than of
    the ridge's own height. That is found from a sinusoid through three samples across the ridge.
    """
    index, width = np.flatnonzero(wanted), power.shape[1]
    around = index[:, None] + np.array(
        [0, -width, width, -1, 1, -width - 1, width + 1, 1 - width, width - 1]
    )
    field = np.sqrt(power.take(around))
    is_across_u = field[:, 1] + field[:, 2] < field[:, 3] + field[:, 4]
    before, after = np.where(is_across_u, field[:, 1:3].T, field[:, 3:5].T)
    here = field[:, 0]
    sine_squared = np.maximum(1 - ((before + after) / (2 * here)) ** 2, 1e-9)
    own = (here**2 + (after - before) ** 2 / (4 * sine_squared)) * (
        here >= np.maximum(before, after)
    )
    heights = np.zeros(power.size)
    heights[index] = own
    is_top = (own > 0) & (own >= heights.take(around).max(axis=1))
    highest = field.max(axis=1)
    is_top &= (highest > here * (1 + 1e-12)) & (highest**2 < _STEEP * own)
    return np.divmod(index[is_top], width)


def refine_peaks(
    radiation: Radiation, starts: FloatArray, *, tolerance: Tolerance = 1e-7
) -> tuple[FloatArray, FloatArray]:
    """Walk uphill from each start to a local maximum of the disc, by guarded Newton steps.

    A walk ends with a step that promises less than ``tolerance`` of the power.
    """
    lobe = 1 / radiation.layout.extent
    is_rough = bool(np.min(tolerance, initial=1) > _ROUGH_OVER)
    around = radiation.around(_GAP * lobe * STENCIL, rough=is_rough)
    return _walk(lambda points, _: around(points), lobe, starts, tolerance)


def refine_in_axes(
    radiation: Radiation, axes: FloatArray, starts: FloatArray, tolerance: Tolerance
) -> tuple[FloatArray, FloatArray]:
    """Walk uphill from unit vectors, each on the disc of its own ``axes``, in whose u-v it ends."""
    lobe = 1 / radiation.layout.extent

    def look(points: FloatArray, walks: IntArray) -> FloatArray:
        return radiation.toward(direction_of(points[:, None] + _GAP * lobe * STENCIL) @ axes[walks])

    return _walk(look, lobe, (axes[:, :2] @ starts[:, :, None])[..., 0], tolerance)


def refine_each(
    array: Array, weights: ComplexArray, starts: FloatArray, tolerance: float = 1e-5
) -> FloatArray:
    """The power at the top uphill of each start, in the pattern of that start's own row of weights.
    A start that is a unit vector is walked from the middle of a disc of its own."""
    lobe, axes = 1 / array.layout.extent, None
    if starts.shape[1] == 3:
        ahead, starts = direction_of(starts), np.zeros((len(starts), 2))
        axes = np.hstack([square_to(ahead), ahead[:, None]])

    def look(points: FloatArray, walks: IntArray) -> FloatArray:
        near, powers = points[:, None] + _GAP * lobe * STENCIL, []
        near = near if axes is None else direction_of(near) @ axes[walks]
        for part in blocks(
            len(walks), 2 * len(STENCIL) * weights.shape[1], "Measuring the pattern"
        ):
            ports = array.port_fields(near[part].reshape(-1, near.shape[-1]))
            fields = (
                ports.reshape(len(near[part]), -1, weights.shape[1]) @ weights[walks[part], :, None]
            )
            powers.append(squared(fields).reshape(len(fields), len(STENCIL), -1).sum(axis=2))
        return np.concatenate(powers)

    return _walk(look, lobe, starts, tolerance)[1]


def _walk(
    look: Callable[[FloatArray, IntArray], FloatArray],
    lobe: float,
    starts: FloatArray,
    tolerance: Tolerance,
) -> tuple[FloatArray, FloatArray]:
    """``look`` gives the stencil's powers around points, and is told whose walks they are on."""
    gap = _GAP * lobe
    here = base = retreat = _into_disc(starts @ np.array([1, 1j]))
    tops, heights, moving = here.copy(), np.zeros(len(here)), np.arange(len(here))
    height: FloatArray = heights - 1
    reach, tolerances = heights + lobe / 6, heights + tolerance
    for _ in range(_PASSES if len(here) else 0):
        near = look(here.view(float).reshape(-1, 2), moving)
        step, gain, gradient = newton_step(near, reach / gap, here, gap)
        step *= gap
        power, longer = near[:, 0], np.minimum(1.3 * reach, lobe / 2)
        going = gain > tolerances[moving] * power
        if np.count_nonzero(fell := power <= height):
            # A failed step is tried again shorter.
            shorter = np.minimum(np.abs(here - base), reach) / 3
            step[fell], longer[fell] = (shorter * np.sign(retreat))[fell], shorter[fell]
            going[fell], gain[fell] = shorter[fell] > 1e-5 * lobe, 0
            here, power = np.where(fell, base, here), np.maximum(power, height)
            gradient[fell] = retreat[fell]
        trial = _into_disc(here + step)
        sure = ~(going | fell) & (np.abs(step) < _SURE_STEP * lobe)
        tops[moving], heights[moving] = np.where(sure, trial, here), power + sure * gain
        if not len(onward := going.nonzero()[0]):
            break
        # A step that the horizon bent may not lead uphill at any length, so the gradient stands by.
        retreat = np.where(np.abs(trial) > 1 - 1e-12, gradient, step)[onward]
        base, here, height, reach, moving = (
            here[onward],
            trial[onward],
            power[onward],
            longer[onward],
            moving[onward],
        )
    return tops.view(float).reshape(-1, 2), heights


def _ridge_axis(uneven: ComplexArray, size: FloatArray) -> ComplexArray:
    """The Hessian's axis along which the power curves down least."""
    return np.asarray(np.sign(uneven + size + 1e-300j))  # half of its angle


def _into_disc(points: ComplexArray) -> ComplexArray:
    """Directions past the horizon, or a rounding short of it, moved onto it."""
    radius = np.abs(points)
    return (
        points
        if radius.max(initial=0) <= 1 - 1e-10
        else points / np.where(radius > 1 - 1e-10, radius, 1)
    )


def newton_step(
    near: FloatArray, reach: FloatArray, here: ComplexArray | None = None, gap: float = 0.0
) -> tuple[ComplexArray, FloatArray, ComplexArray]:
    """The step toward the maximum that the stencil's values suggest, the gain that it promises, and
    the gradient. Lengths are in the stencil's size. Its place and its size in u-v matter on the horizon."""
    terms = (near @ _DIFFERENCES).view(complex)
    gradient, uneven, mean = terms[:, 0].copy(), terms[:, 1], terms[:, 2].real
    # Step along the Hessian's own axes, so that a ridge is followed as readily as a round top.
    size = np.abs(uneven)
    axis, bend = _ridge_axis(uneven, size), np.empty((len(near), 2))
    bend[:, 0], bend[:, 1] = mean + size, mean - size
    saddle = bend[:, 0] * (reach * reach) > 1e-6 * near[:, 0]
    held = None
    if here is not None and np.count_nonzero(on_rim := np.abs(here) > 1 - 1e-12):
        # On the horizon, with the power still rising outward, the only axis left is the tangent.
        outward = (gradient * here.conj()).real
        held = on_rim & (outward > 0)
        axis[held], saddle[held] = 1j * here[held], False
        bend[held, 0] = (mean + (uneven * axis.conj() ** 2).real - gap * outward)[held]
    slope = (gradient * axis.conj()).view(float).reshape(-1, 2)
    if held is not None:
        slope[held, 1] = 0
    length = slope / np.maximum(-bend, np.abs(slope) / reach.repeat(2).reshape(-1, 2) + 1e-300)
    # A saddle has no slope to follow, so it is left along the axis that curves upward.
    if np.count_nonzero(saddle):
        length[saddle, 0] = np.copysign(reach, slope[:, 0])[saddle]
    gain = dots(slope + 0.5 * bend * length, length)
    return length.view(complex)[:, 0] * axis, gain, gradient
