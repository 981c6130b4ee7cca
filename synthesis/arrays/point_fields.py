"""The fields at a list of points as a linear map of the taper, and that map's adjoint.

Both are in single precision, so they serve for the steps of a search, and not for what it reports.
"""

import numpy as np

from synthesis.arrays.base import Array
from synthesis.arrays.factor import rough_phasors
from synthesis.arrays.work import CALL_WORK, PRODUCT_WORK, SAMPLE_WORK
from synthesis.progress import spend
from synthesis.quantities import TAU, BoolArray, ComplexArray, FloatArray, squared


class PointFields:
    """For any array: a row for each point and component. Fields have the shape ``(points, components)``."""

    def __init__(self, array: Array) -> None:
        self._rows = array.rough_fields(
            np.zeros((1, 2)) if len(array.layout.span) == 2 else np.eye(3)[2:]
        )[:0]

    def add(self, array: Array, steering_phase: FloatArray, points: FloatArray) -> FloatArray:
        """Append points of the same elements at any frequency. Each one's map is scaled to a norm
        of 1, and the norms that it had are returned."""
        rows = array.rough_fields(points) * np.exp(1j * steering_phase).astype(np.complex64)
        norms = np.sqrt(squared(rows).sum(axis=(1, 2))) + np.float32(1e-20)
        self._rows = np.concatenate([self._rows, rows / norms[:, None, None]])
        return norms.astype(float)

    def keep(self, kept: BoolArray) -> None:
        self._rows = self._rows[kept]

    def applied(self, taper: ComplexArray) -> ComplexArray:
        spend(CALL_WORK + 2 * PRODUCT_WORK * self._rows.size)
        flat = self._rows.reshape(-1, len(taper)) @ taper.astype(np.complex64)
        return flat.reshape(self._rows.shape[:2])

    def adjoint(self, fields: ComplexArray) -> ComplexArray:
        spend(CALL_WORK + 2 * PRODUCT_WORK * self._rows.size)
        flat = self._rows.reshape(fields.size, self._rows.shape[2])
        return np.asarray((fields.astype(np.complex64).ravel().conj() @ flat).conj())


class LatticeFields(PointFields):
    """For identical elements on a lattice: a phasor for each column and row, and none for an element."""

    def __init__(self, array: Array) -> None:
        self._sites = array.layout.sites
        self._columns, self._rows = (
            np.empty((0, len(p)), np.complex64) for p in array.layout.folded
        )

    def add(self, array: Array, steering_phase: FloatArray, points: FloatArray) -> FloatArray:
        layout, element = array.layout, array.shared_element
        assert element
        offsets = points + np.linalg.lstsq(TAU * layout.positions, steering_phase)[0]
        (columns, rows), root = layout.folded, len(layout) ** 0.5
        self._columns = np.vstack([self._columns, rough_phasors(offsets[:, :1] * columns)])
        self._rows = np.vstack([self._rows, rough_phasors(offsets @ rows.T) / np.float32(root)])
        return root * np.abs(element.field(points)) + 1e-20

    def keep(self, kept: BoolArray) -> None:
        self._columns, self._rows = self._columns[kept], self._rows[kept]

    def _spend(self) -> None:
        spend(
            2 * CALL_WORK
            + self._rows.size * (SAMPLE_WORK + PRODUCT_WORK * self._columns.shape[1]) / 2
        )

    def applied(self, taper: ComplexArray) -> ComplexArray:
        self._spend()
        matrix = np.zeros((self._rows.shape[1], self._columns.shape[1]), np.complex64)
        matrix.ravel()[self._sites] = taper
        return np.asarray(np.einsum("pr,pr->p", self._columns @ matrix.T, self._rows)[:, None])

    def adjoint(self, fields: ComplexArray) -> ComplexArray:
        self._spend()
        used = np.flatnonzero(fields[:, 0])
        matrix = (self._rows[used] * fields[used].astype(np.complex64).conj()).T @ self._columns[
            used
        ]
        return np.asarray(matrix.ravel()[self._sites].conj())


def point_fields(array: Array) -> PointFields:
    is_separable = array.shared_element is not None and array.layout.lattice
    return LatticeFields(array) if is_separable else PointFields(array)
