"""A solved design."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.checks import Check
from synthesis.analysis.metrics import Measurement, Metrics
from synthesis.design.operation import Operation
from synthesis.design.schema import Design
from synthesis.progress import CUT_SHORT
from synthesis.quantities import ComplexArray, FloatArray, IntArray, Json


@dataclass(frozen=True, eq=False)
class Result:
    """Weights, and what they were measured to do.

    ``details`` holds what the method chose or proved on the way, such as ``alpha``. The fields
    after ``clusters`` serve the package itself, and may change between releases.
    """

    metrics: Metrics
    warnings: tuple[str, ...]
    details: Mapping[str, Any]
    clusters: IntArray | None = field(repr=False)
    design: Design = field(repr=False)
    measured: Measurement = field(repr=False)
    checks: tuple[Check, ...] = field(repr=False)
    operation: Operation = field(repr=False)

    @property
    def met(self) -> bool:
        """Whether every level and limit that the design asks for holds by measurement."""
        return all(check.passed for check in self.checks)

    @property
    def compliant(self) -> bool:
        """Whether everything under ``require`` holds; with no limit there, the same as ``met``.

        This is a review's verdict: a design level that was chosen for margin does not count.
        """
        return all(check.passed for check in self.deciding_checks)

    @property
    def deciding_checks(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if check.is_required) or self.checks

    def cut_short(self) -> "Result":
        """The same, with the warning that the clock ended one of its searches."""
        return replace(self, warnings=tuple(dict.fromkeys([*self.warnings, CUT_SHORT])))

    @property
    def positions(self) -> FloatArray:
        """``(x, y)`` of each element in wavelengths, centred on the array."""
        return self.antenna.layout.positions

    @property
    def weights(self) -> ComplexArray:
        """Each element's complex weight, steering included, the largest of magnitude 1."""
        return np.asarray(self.measured.pattern.weights, complex)

    @property
    def taper(self) -> ComplexArray:
        """The weights without the phase that points their beam."""
        return self.weights * self.antenna.steering.conj()

    @property
    def antenna(self) -> Antenna:
        return self.measured.pattern.antenna

    @property
    def title(self) -> str:
        return self.design.name or self.design.method.title

    def to_dict(self) -> Json:
        """The result as plain JSON."""
        return {
            "positions": self.positions.tolist(),
            "weights": np.ascontiguousarray(self.weights).view(float).reshape(-1, 2).tolist(),
            "metrics": dict(vars(self.metrics)),
            "met": self.met,
            "compliant": self.compliant,
            "warnings": list(self.warnings),
            "details": dict(self.details),
        } | ({} if self.clusters is None else {"clusters": self.clusters.tolist()})
