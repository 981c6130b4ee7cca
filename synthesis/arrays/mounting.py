"""A line that was not given along x: how its element and its steering go with it."""

import math

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.directions import on_cone, unit_circle
from synthesis.arrays.elements import Element
from synthesis.arrays.layout import UPRIGHT, Layout, line_axes
from synthesis.errors import DesignError
from synthesis.quantities import TAU, FloatArray

ALONG_DEG = 0.06
"""A steering plane this near to a line runs along it, so that its angle can be typed to 0.1°."""


def mounted(element: Element, layout: Layout) -> Element:
    """The element in the layout's present axes."""
    if (axes := layout.axes) is None:
        return element
    if not _is_upright(axes):
        return element.turned(axes)
    if _faces_z(element):
        # It would look along the mast, so it was drawn on its own. Its +y is up.
        return element.turned(line_axes(np.array([0.0, 1.0, 0.0])))
    turned = element.turned(axes)
    if not layout.is_line:
        return turned
    # An upright line is the same from every side, so broadside is where its element is strongest.
    u, _, rolls = turned.ridge
    return turned.turned(rolled_axes(float(rolls[np.abs(u).argmin()])))


def rolled_axes(roll: float) -> FloatArray:
    """Axes, as rows, whose z is rolled about x toward +y."""
    return on_cone(np.array([1.0, 0.0, 0.0]), np.array([0, roll + math.pi / 2, roll]))


def cut_phi_deg(array: Array, phi_deg: float) -> float:
    """A steering plane in the array's present axes. Where only a cut is in view, that is 0 or 180.

    A plane of 0 is the default, and stands for a line's own, wherever that points.
    """
    if array.in_view in ("hemisphere", "sphere"):
        return phi_deg
    if phi_deg % 360 == 0:
        return 0.0
    axes = np.eye(3) if array.layout.axes is None else array.layout.axes
    own = 0.0 if _is_upright(axes) else math.degrees(math.atan2(axes[0, 1], axes[0, 0]))
    for sense in (0.0, 180.0):
        if abs((phi_deg - own - sense + 180) % 360 - 180) < ALONG_DEG:
            return sense
    along = " or ".join(dict.fromkeys(["0", f"{round(own, 1) + 0.0:g}"]))
    raise DesignError(
        "steer.phi_deg",
        f"{phi_deg:g}° does not run along the elements, which are a line. "
        f"Use {along}, and steer with steer.theta_deg.",
    )


def _is_upright(axes: FloatArray) -> bool:
    return bool(abs(axes[0, 2]) > math.cos(UPRIGHT))


def _faces_z(element: Element) -> bool:
    """Whether the element is over 3 dB stronger toward +z than anywhere on the horizon."""
    horizon = element.field(unit_circle(TAU * np.arange(72) / 72))
    return bool(element.field(np.zeros(2)) ** 2 > 2 * horizon.max() ** 2)
