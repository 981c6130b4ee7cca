"""Walking uphill to the maxima of a pattern over the disc in u-v."""

import numpy as np

from synthesis.arrays.radiation import Radiation
from synthesis.quantities import FloatArray

_STENCIL = np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1], [1, 1], [-1, -1]], float)


def climb(
    radiation: Radiation, starts: FloatArray, *, tolerance: float = 1e-7, passes: int = 60
) -> tuple[FloatArray, FloatArray]:
    """Walk uphill from each start to a local maximum of the disc, by guarded Newton steps.

    A walk ends when its next step promises less than ``tolerance`` of the power.
    """
    scale = 1 / radiation.layout.extent
    offsets = 2e-3 * scale * _STENCIL
    best, height = starts.astype(float), np.full(len(starts), -1.0)
    trial, reach = best.copy(), np.full(len(starts), scale / 6)
    retreat, moving = np.zeros_like(best), np.arange(len(starts))
    for _ in range(passes):
        if not len(moving):
            break
        here = trial[moving]
        near = radiation.around(here, offsets)
        higher = near[:, 0] > height[moving]
        rose, fell = moving[higher], moving[~higher]
        best[rose], height[rose] = here[higher], near[higher, 0]

        step, gain = _newton_step(here[higher], near[higher], offsets[1, 0], reach[rose])
        trial[rose] = _into_disc(best[rose] + step)
        reach[rose] = np.minimum(1.3 * reach[rose], scale / 2)
        # A failed step is tried again shorter. One that the horizon bent may not lead uphill at
        # any length, so the gradient takes its place.
        bent = np.hypot(*trial[rose].T) > 1 - 1e-12
        gradient = near[higher][:, [1, 3]] - near[higher][:, [2, 4]]
        retreat[rose] = np.where(bent[:, None], gradient, step)
        reach[fell] = np.minimum(np.hypot(*(trial[fell] - best[fell]).T), reach[fell]) / 3
        shorter = reach[fell] / (np.hypot(*retreat[fell].T) + 1e-300)
        trial[fell] = _into_disc(best[fell] + shorter[:, None] * retreat[fell])
        moving = np.concatenate(
            [rose[gain > tolerance * height[rose]], fell[reach[fell] > 1e-5 * scale]]
        )
    return best, height


def _into_disc(uv: FloatArray) -> FloatArray:
    """Directions past the horizon, or a rounding short of it, moved onto it."""
    radius = np.hypot(*uv.T)
    return np.asarray(uv / np.where(radius > 1 - 1e-10, radius, 1)[:, None])


def _newton_step(
    here: FloatArray, near: FloatArray, gap: float, reach: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The step toward the maximum that the stencil's values suggest, and the gain it promises."""
    centre, east, west, north, south, north_east, south_west = near.T
    gu, gv = (east - west) / (2 * gap), (north - south) / (2 * gap)
    huu, hvv = (east + west - 2 * centre) / gap**2, (north + south - 2 * centre) / gap**2
    huv = ((north_east + south_west - 2 * centre) / gap**2 - huu - hvv) / 2

    # Step along the Hessian's own axes, so that a ridge is followed as readily as a round top.
    # On the horizon, with the power still rising outward, the only axis left is the tangent.
    outward = gu * here[:, 0] + gv * here[:, 1]
    held = (outward > 0) & (np.hypot(*here.T) > 1 - 1e-12)
    angle = np.where(held, np.arctan2(here[:, 0], -here[:, 1]), np.arctan2(2 * huv, huu - hvv) / 2)
    cos, sin = np.cos(angle), np.sin(angle)
    c, s = np.array([cos, -sin]), np.array([sin, cos])
    slope = gu * c + gv * s
    slope[1] *= ~held
    bend = huu * c**2 + 2 * huv * c * s + hvv * s**2 - held * outward
    length = slope / np.maximum(-bend, np.abs(slope) / reach + 1e-300)
    # A saddle has no slope to follow, so it is left along the axis that curves upward.
    saddle = ~held & (bend[0] * reach**2 > 1e-6 * centre)
    length[0] = np.where(saddle, np.copysign(reach, slope[0]), length[0])
    gain = (slope * length + bend * length**2 / 2).sum(axis=0)
    return np.column_stack([(length * c).sum(axis=0), (length * s).sum(axis=0)]), gain
