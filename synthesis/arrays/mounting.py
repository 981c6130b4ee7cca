"""An array that does not face +z as it was given: how its element and its steering go with it."""

import math
from dataclasses import replace

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.directions import on_cone, unit_circle
from synthesis.arrays.elements import Element, Turned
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


def on_line_in_space(element: Element, own_axes: FloatArray, layout: Layout) -> Element:
    """The element of a line with three coordinates, in the line's present axes. ``own_axes`` are
    the element's, in the coordinates that the line was given in."""
    assert layout.axes is not None
    turned = element.turned(axes := layout.axes @ own_axes.T)
    faces_broadside = axes[2, 2] > 1 - 1e-12 or (element.is_flat and element.radiates_behind)
    return turned if turned is not element or faces_broadside else Turned(element, axes)


def _toward(theta_deg: float, phi_deg: float) -> FloatArray:
    theta = math.radians(theta_deg)
    return np.append(math.sin(theta) * unit_circle(np.radians(phi_deg)), math.cos(theta))


def steered_layout(layout: Layout, theta_deg: float, phi_deg: float) -> Layout:
    """The layout as a steering sees it. A line in space is rolled until its cut holds the beam, and
    a curve that is steered out of its plane has the whole sphere in view."""
    if layout.is_in_space and layout.axes is not None:
        x, beam = layout.axes[0], _toward(theta_deg, phi_deg)
        if (
            np.linalg.norm(z := beam - (beam @ x) * x) < 1e-9
        ):  # at endfire, the steering plane decides
            z = _toward(theta_deg + (-90 if theta_deg > 0 else 90), phi_deg)
        z /= np.linalg.norm(z)
        return replace(layout, axes=np.array([x, np.cross(z, x), z]))
    if layout.is_curve_in_xz and abs((phi_deg + 90) % 180 - 90) >= ALONG_DEG:
        return replace(layout, is_curve_in_xz=False)
    return layout


def in_own_axes(array: Array, theta_deg: float, phi_deg: float) -> tuple[Array, float, float]:
    """The array as that steering sees it, and the steering's θ and φ in its present axes."""
    if array.in_view == "cut" and array.from_behind() and _sense_deg(array, phi_deg) is None:
        # Ports that are known all round may face any side of their line.
        in_space = replace(array.layout, axes=array.frame, is_in_space=True)
        array = replace(array, layout=steered_layout(in_space, theta_deg, phi_deg))
    if array.layout.is_in_space:
        along, _, across = array.frame @ _toward(theta_deg, phi_deg)
        return array, round(math.degrees(math.atan2(along, max(across, 0))), 10) + 0.0, 0.0
    if array.in_view in ("cut", "hemisphere") and abs(theta_deg) > 90:
        if (behind := array.from_behind()) is None:
            raise DesignError("steer.theta_deg", f"must be from -90 to 90°, not {theta_deg:g}.")
        array, theta_deg = behind, math.copysign(180, theta_deg) - theta_deg
    return array, theta_deg, _cut_phi_deg(array, phi_deg)


def rolled_axes(roll: float) -> FloatArray:
    """Axes, as rows, whose z is rolled about x toward +y."""
    return on_cone(np.array([1.0, 0.0, 0.0]), np.array([0, roll + math.pi / 2, roll]))


def _cut_phi_deg(array: Array, phi_deg: float) -> float:
    """A steering plane in the array's present axes. Where only a cut is in view, that is 0 or 180.

    A plane of 0 is the default, and stands for a line's own, wherever that points.
    """
    if array.in_view in ("hemisphere", "sphere"):
        return phi_deg
    if (sense := _sense_deg(array, phi_deg)) is not None:
        return sense
    along = " or ".join(dict.fromkeys(["0", f"{round(_heading_deg(array), 1) + 0.0:g}"]))
    raise DesignError(
        "steer.phi_deg",
        f"{phi_deg:g}° does not run along the elements, which are a line. "
        f"Use {along}, and steer with steer.theta_deg.",
    )


def _heading_deg(array: Array) -> float:
    axes = array.frame
    return 0.0 if _is_upright(axes) else math.degrees(math.atan2(axes[0, 1], axes[0, 0]))


def _sense_deg(array: Array, phi_deg: float) -> float | None:
    """0 or 180, if a steering plane runs along the cut one way or the other."""
    if phi_deg % 360 == 0:
        return 0.0
    off_deg = phi_deg - _heading_deg(array)
    return next((s for s in (0.0, 180.0) if abs((off_deg - s + 180) % 360 - 180) < ALONG_DEG), None)


def _is_upright(axes: FloatArray) -> bool:
    return bool(abs(axes[0, 2]) > math.cos(UPRIGHT))


def _faces_z(element: Element) -> bool:
    """Whether the element is over 3 dB stronger toward +z than anywhere on the horizon."""
    horizon = element.field(unit_circle(TAU * np.arange(72) / 72))
    return bool(element.field(np.zeros(2)) ** 2 > 2 * horizon.max() ** 2)
