"""Patterns that are given against azimuth and elevation, as samples on θ and φ.

Broadside is +z. Azimuth runs toward +x and elevation toward +y.
"""

import numpy as np

from synthesis.files.source import Source
from synthesis.files.tables.number_rows import from_db
from synthesis.quantities import FloatArray, powers_db

Grid = tuple[FloatArray, FloatArray, FloatArray]
"""θ and φ in degrees, and the power."""

Cut = tuple[FloatArray, FloatArray]
"""Angles in degrees, and the loss there in dB."""

_WIDEST_GAP_DEG = 45.0
"""A cut whose ends lie further apart than this does not close, and nothing radiates between them."""


def _sphere() -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
    """θ and φ of a grid, and its azimuths and elevations, all in degrees."""
    theta, phi = (
        a.ravel() for a in np.meshgrid(np.arange(181.0), np.arange(0.0, 360, 2), indexing="ij")
    )
    t, p = np.radians([theta, phi])
    azimuth = np.degrees(np.arctan2(np.sin(t) * np.cos(p), np.cos(t)))
    return theta, phi, azimuth, np.degrees(np.arcsin(np.sin(t) * np.sin(p)))


def product_of_cuts(horizontal: Cut, vertical: Cut) -> Grid:
    """The horizontal cut and the front of the vertical one, added in dB."""
    theta, phi, *angles = _sphere()
    loss, covered = np.zeros(len(theta)), np.full(len(theta), True)
    for wanted, (given, own) in zip(angles, (horizontal, vertical), strict=True):
        loss += np.interp(wanted, given, own, period=360)
        if np.ptp(given) < 360 - _WIDEST_GAP_DEG:
            covered &= (wanted - given.min() + 1e-9) % 360 <= np.ptp(given) + 2e-9
    return theta, phi, from_db(loss.min() - loss) * covered


def turntable_cut(
    source: Source, elevation: FloatArray, azimuth: FloatArray, notes: list[str]
) -> tuple[FloatArray, FloatArray]:
    """Signed θ and φ, where only one of the two angles was turned."""
    turned, fixed, phi = (azimuth, elevation, 0) if np.ptp(azimuth) else (elevation, azimuth, 90)
    if fixed[0]:
        raise source.fault(f"the file holds one cut, at {fixed[0]:g}°, which misses broadside.")
    notes.append(f"The one cut was taken to lie in {'yz' if phi else 'xz'}.")
    return turned, np.full(len(turned), phi)


def from_datasheet_cuts(angle: FloatArray, phi: FloatArray, power: FloatArray) -> Grid:
    """A cut that is given on one side only is taken to be symmetric."""
    cuts = []
    for own in (phi == 0, phi != 0):
        angles, loss = angle[own], -powers_db(power[own] / power.max())
        if angles.min() >= 0 and angles.max() <= 180:
            angles, loss = np.append(angles, -angles), np.tile(loss, 2)
        cuts.append((angles, loss))
    return product_of_cuts(*cuts)


def from_azimuth_and_elevation(
    source: Source, elevation: FloatArray, azimuth: FloatArray, power: FloatArray
) -> Grid:
    """A grid of elevation over azimuth, sampled again on θ and φ."""
    from scipy.interpolate import RegularGridInterpolator

    (up, row), (across, column) = (
        np.unique(a, return_inverse=True) for a in (elevation, (azimuth + 180) % 360 - 180)
    )
    if min(len(up), len(across)) < 2 or len(up) * len(across) != len(
        set(zip(row, column, strict=True))
    ):
        raise source.fault("the azimuths and elevations do not make a whole grid.")
    if np.abs(up).max() > 90:
        raise source.fault(f"an elevation of {np.abs(up).max():g}° lies beyond 90°.")
    grid = np.zeros((len(up), len(across)))
    grid[row, column] = power
    if across[0] + 360 - across[-1] <= 1.5 * np.diff(across).max():  # a whole turn closes on itself
        across, grid = (
            np.r_[across[-1] - 360, across, across[0] + 360],
            grid[:, np.r_[-1, : len(across), 0]],
        )
    theta, phi, azimuth, elevation = _sphere()
    values = RegularGridInterpolator((up, across), grid, bounds_error=False, fill_value=0.0)
    return theta, phi, values(np.column_stack([elevation, azimuth]).round(9))
