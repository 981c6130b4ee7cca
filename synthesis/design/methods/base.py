"""What every entry of the ``method`` section provides."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beamformer import Beamformer
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import Sector
from synthesis.design.checks import Check, metric_check
from synthesis.design.fields import Section
from synthesis.elements import Slice
from synthesis.errors import DesignError
from synthesis.geometry import Lattice, linear_layout
from synthesis.methods.planar import ring_taper, separable_taper
from synthesis.quantities import ComplexArray, FloatArray, IntArray, Json, WeightArray


@dataclass(frozen=True)
class Synthesis:
    """A method's currents before steering, with what it chose and has to say on the way.

    ``wide`` is the antenna that stood for the scan range and band, if the method worked on one.
    """

    taper: WeightArray
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    clusters: IntArray | None = None
    phase_at_clusters: bool = False
    wide: Antenna | None = None

    def beamformer(self, antenna: Antenna) -> Beamformer:
        """The taper with the largest of magnitude 1, behind ideal phase shifters."""
        places = antenna.layout.positions
        if self.phase_at_clusters and (clusters := self.clusters) is not None:
            sums = np.column_stack([np.bincount(clusters, values) for values in places.T])
            places = (sums / np.bincount(clusters)[:, None])[clusters]
        return Beamformer(self.taper / np.abs(self.taper).max(), places)

    def weights(self, antenna: Antenna) -> ComplexArray:
        """The taper steered as ``antenna`` is."""
        return self.beamformer(antenna).weights(antenna.target)


class Method(Section):
    kind: str
    title: ClassVar[str]
    most_elements: ClassVar[int | None] = None
    optimises: ClassVar[bool] = False
    """Whether the method adapts to what is in view, and so can cover a scan range and band."""
    is_given: ClassVar[bool] = False
    """Whether the weights are the user's own: their beam is found, and no search may move them."""

    def synthesise(self, antenna: Antenna) -> Synthesis:
        raise NotImplementedError

    def checks(self, measured: Measurement, synthesis: Synthesis) -> list[Check]:
        """The method's own limits, measured. By default that is its ``sll_db``, if it has one."""
        level = getattr(self, "sll_db", None)
        return [] if level is None else [metric_check("method.sll_db", "sll_db", level, measured)]

    def findings(self, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """The synthesis with any details and notes that only the final pattern can give."""
        return synthesis

    def guarded_sectors(self, antenna: Antenna) -> tuple[Sector, ...]:
        """Where a search of the hardware's steps must not raise the level: by default, the nulls."""
        return tuple(null.sector for null in getattr(self, "nulls", ()))

    def shapes_all_in_view(self, antenna: Antenna) -> bool:
        """Whether the sidelobe level of the whole visible region is what the method is after."""
        return True

    def may_search_steps(self, antenna: Antenna) -> bool:
        """Whether a search of the hardware's steps for a lower level keeps what was asked for."""
        return self.shapes_all_in_view(antenna) and not self.is_given

    def why_missed(self, antenna: Antenna) -> str:
        """A sentence on why the method can miss its level, where the cause is its own."""
        return ""

    @classmethod
    def at_level(cls, sll_db: float, antenna: Antenna) -> Json | None:
        """The keys with which the method joins a comparison at a level, or None if it cannot."""
        return {"sll_db": sll_db} if "sll_db" in cls.model_fields else {}

    def refuse_size(self, antenna: Antenna) -> None:
        """Refuse an array past an optimiser's own limits."""
        layout = antenna.real.layout
        if self.most_elements and len(layout) > self.most_elements:
            raise DesignError(
                "array.n" if layout.is_line else "array",
                f"{self.kind} takes up to {self.most_elements} elements, not {len(layout)}.",
            )
        widest = (
            limits.OPTIMISED_LINE_APERTURE if layout.is_line else limits.OPTIMISED_PLANE_APERTURE
        )
        if layout.span.max() > widest:
            raise DesignError(
                "array.spacing" if layout.is_line else "array",
                f"{self.kind} takes an aperture of up to {widest:g} wavelengths, "
                f"not {layout.span.max():.6g}.",
            )


class LineTaper(Method):
    """A taper for an evenly spaced line, which ``planar`` carries over to a rectangular array."""

    planar: Literal["separable", "ring"] = "separable"

    def currents(self, line: Antenna) -> FloatArray:
        """The taper of an evenly spaced line, from one end to the other."""
        raise NotImplementedError

    def synthesise(self, antenna: Antenna) -> Synthesis:
        layout = antenna.layout
        grid = self.grid_of(antenna)
        if layout.is_line:
            taper = self.currents(_side(antenna, 0))
        else:
            lines = _side(antenna, 0), _side(antenna, 1)
            if self.planar == "ring":
                taper = ring_taper(self.currents(lines[grid.ny > grid.nx]), nx=grid.nx, ny=grid.ny)
            else:
                taper = separable_taper(*map(self.currents, lines))
        return Synthesis(taper.ravel()[layout.sites])

    def grid_of(self, antenna: Antenna) -> Lattice:
        if not (grid := antenna.layout.grid):
            raise DesignError(
                "method.kind",
                f"{self.kind} needs an evenly spaced line or a rectangular array. On this layout "
                "use min_sidelobe, min_beamwidth, uniform or weights.",
            )
        return grid

    def why_missed(self, antenna: Antenna) -> str:
        if self.planar == "ring" and not antenna.layout.is_line:
            return "The ring transform only approximates the line's pattern; separable holds it."
        return "" if "sll_db" in type(self).model_fields else "This taper cannot be set to a level."


def _side(antenna: Antenna, axis: int) -> Antenna:
    """A lattice's row or column as a line in order, steered and seen as it is in the lattice."""
    layout, element = antenna.layout, antenna.element
    assert layout.lattice
    if layout.is_line and (np.diff(layout.sites) > 0).all():
        return antenna
    line = linear_layout(int(layout.lattice[axis]), spacing=layout.lattice[2 + axis])
    if not (layout.is_line or element.is_flat):
        element = Slice(element, bool(axis), float(antenna.target[1 - axis]))
    angles = (antenna.theta_deg, antenna.phi_deg)
    if not layout.is_line:
        angles = (math.degrees(math.asin(antenna.target[axis])), 0.0)
    return Antenna(line, element, *angles, serves=antenna.serves and _side(antenna.serves, axis))
