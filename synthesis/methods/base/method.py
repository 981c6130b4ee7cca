"""What every method provides."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Beam, Span
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import Sector
from synthesis.arrays.layout import Layout
from synthesis.arrays.subarrays import Subarrays
from synthesis.errors import DesignError
from synthesis.keys.controls import Slider
from synthesis.keys.values import Level
from synthesis.methods.base.offer import Offer
from synthesis.quantities import ComplexArray, IntArray, WeightArray
from synthesis.solvers.gain.program import Goal
from synthesis.solvers.problem import Problem
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.limits import Limit, Spec
from synthesis.spec.measurands import SIDELOBE_LEVEL


@dataclass(frozen=True)
class Synthesis:
    """A method's currents before steering, with what it chose and has to say on the way.

    ``main_lobe_deg`` is the span of the cut that it left to the beam, if it chose one. No limit
    names the ``guarded`` sectors, but the discrete search must not raise their level. Where the
    currents have the lowest level beyond a half-width, that is ``lowest_beyond_deg``.
    """

    taper: WeightArray
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    clusters: IntArray | None = None
    phase_at_clusters: bool = False
    main_lobe_deg: Span | None = None
    guarded: tuple[Sector, ...] = ()
    lowest_beyond_deg: float | None = None

    def on(self, antenna: Antenna) -> Antenna:
        """The antenna with the clusters as its subarrays, if each has one phase."""
        if self.phase_at_clusters and self.clusters is not None:
            return antenna.fed_through(Subarrays(self.clusters))
        return antenna

    def beamformer(self, antenna: Antenna) -> Beamformer:
        """The taper with the largest of magnitude 1, behind ideal phase shifters."""
        taper = self.taper * antenna.layout.live
        if not (largest := np.abs(taper).max()) > 1e-12 * np.abs(self.taper).max():
            raise DesignError(
                "array.failed", "names every driven element, so nothing would radiate."
            )
        return Beamformer.of(self.on(antenna), taper / largest)

    def weights(self, antenna: Antenna) -> ComplexArray:
        """The taper steered as ``antenna`` is."""
        return self.beamformer(antenna).weights(antenna.target)


LEVEL = Slider("Sidelobe level, SLL (dB)", "Lower sidelobes widen the beam.", -80, -5, 0.5, -25)
DesignLevel = Annotated[Level, LEVEL]


class Method(Offer):
    """A way to choose weights. It gives its own limits, and the weights for a problem."""

    section = "method"
    most_elements: ClassVar[int | None] = None
    optimises: ClassVar[bool] = False
    """Whether the method adapts to what is in view, and so is given every region that counts."""
    sees_true_array: ClassVar[bool] = False
    """Whether it designs around failures and coupling. Any other is made for the ideal array."""
    takes_requirement: ClassVar[bool] = False
    """Whether it designs to ``require`` itself, over the whole range. It is then given deeper levels
    if the hardware's steps spoil them, and its channels are backed off to hold a mask of power."""
    gain_goal: ClassVar[Goal | None] = None
    """For a method that seeks the most gain at a flat level: what limits its power."""
    is_given: ClassVar[bool] = False
    """Whether the weights are the user's own: their beam is found, and no search may move them."""
    is_for_nulls: ClassVar[bool] = False
    """Whether its nulls are its whole objective, so that the discrete search is for them too."""

    def limits(self, antenna: Antenna, main_lobe_deg: Span | None = None) -> list[Limit]:
        """What the method's own keys ask for. A mask ends at the main lobe, once that is known."""
        return (
            [] if self.level_db is None else [Limit("method.sll_db", SIDELOBE_LEVEL, self.level_db)]
        )

    def synthesise(self, problem: Problem) -> Synthesis:
        raise NotImplementedError

    def synthesis_for(self, antenna: Antenna) -> Synthesis:
        """The synthesis for an antenna's own steering alone."""
        return self.synthesise(Problem.of(antenna, Spec(tuple(self.limits(antenna)))))

    def repaired(self, synthesis: Synthesis, problem: Problem) -> Synthesis:
        """A taper that was made for the ideal array, as it goes on the true one."""
        return synthesis

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """The synthesis with any details and notes that only the final pattern can give."""
        return synthesis

    @property
    def formed_beam(self) -> Beam | None:
        """The beam that it forms, where that is no pencil beam."""
        return self.forms

    @property
    def designed_by(self) -> "Method":
        """The method itself, or for frozen weights the method that gave them."""
        return self

    @property
    def backoff_db(self) -> float:
        """How far every channel is driven under its rating, where that is given and not solved for."""
        return 0.0

    def tuned_for(self, theta_deg: float, phi_deg: float) -> "Method | None":
        """Given weights that replace the steered taper at this one steering, if there are any."""
        return None

    def for_stored_beam(self, theta_deg: float, phi_deg: float) -> "Method":
        """The method that gives the weights of a stored beam in this direction."""
        return self

    @property
    def level_db(self) -> float | None:
        """The sidelobe level that the method was given, if any."""
        return None

    @property
    def adapts(self) -> bool:
        """Whether the weights depend on what is in view."""
        return self.optimises

    def may_search_steps(self, antenna: Antenna) -> bool:
        """Whether a discrete search for a lower sidelobe level serves what was asked for."""
        return not self.is_given

    @classmethod
    def fits(cls, layout: Layout) -> bool:
        """Whether the method can work on such a layout at all."""
        return True

    def refuse_size(self, antenna: Antenna) -> None:
        """Refuse an array past an optimiser's own limits."""
        layout, widest = antenna.layout, limits.OPTIMISED_APERTURE[antenna.visible.dimensions]
        if self.most_elements and len(layout) > self.most_elements:
            raise DesignError(
                layout.size_fields[0],
                f"`{self.kind}` takes up to {self.most_elements} elements, not {len(layout)}.",
            )
        if layout.span.max() > widest:
            raise DesignError(
                layout.size_fields[1],
                f"`{self.kind}` takes an aperture of up to {widest:g} wavelengths, "
                f"not {layout.span.max():.6g}.",
            )


class AtLevel(Method):
    """A method with an ``sll_db`` key, which it declares itself with its own range and control."""

    if TYPE_CHECKING:
        sll_db: Any

    @property
    def level_db(self) -> float | None:
        return self.sll_db
