"""What every method provides."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar

import numpy as np

from synthesis import limits
from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Beam
from synthesis.analysis.metrics import Measurement
from synthesis.analysis.regions import Sector
from synthesis.arrays.layout import Layout
from synthesis.errors import DesignError
from synthesis.keys.controls import Choice, Slider
from synthesis.keys.kinds import Kind
from synthesis.keys.values import Level
from synthesis.quantities import ComplexArray, IntArray, Json, WeightArray
from synthesis.solvers.problem import Problem
from synthesis.spec.beamformer import Beamformer
from synthesis.spec.limits import Check, metric_check


@dataclass(frozen=True)
class Synthesis:
    """A method's currents before steering, with what it chose and has to say on the way."""

    taper: WeightArray
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    clusters: IntArray | None = None
    phase_at_clusters: bool = False

    def beamformer(self, antenna: Antenna) -> Beamformer:
        """The taper with the largest of magnitude 1, behind ideal phase shifters."""
        phase_centres = antenna.layout.positions
        if self.phase_at_clusters and (clusters := self.clusters) is not None:
            sums = np.column_stack([np.bincount(clusters, values) for values in phase_centres.T])
            phase_centres = (sums / np.bincount(clusters)[:, None])[clusters]
        taper = self.taper * antenna.layout.live
        if not (largest := np.abs(taper).max()) > 1e-12 * np.abs(self.taper).max():
            raise DesignError(
                "array.failed", "names every driven element, so nothing would radiate."
            )
        return Beamformer(taper / largest, phase_centres)

    def weights(self, antenna: Antenna) -> ComplexArray:
        """The taper steered as ``antenna`` is."""
        return self.beamformer(antenna).weights(antenna.target)


HEURISTIC = "This is a heuristic result"
"""Opens the note of a search that proves nothing."""

LEVEL = Slider("Sidelobe level, SLL (dB)", "Lower sidelobes widen the beam.", -80, -5, 0.5, -25)
DesignLevel = Annotated[Level, LEVEL]


class Method(Kind):
    section = "method"
    pages: ClassVar[tuple[str, ...]] = ()
    """The routes that offer it, besides the review and the comparison, which offer all."""
    compared_at_first: ClassVar[bool] = False
    symbols: ClassVar[Mapping[str, str]] = {}
    """For each key of ``details`` that the method may choose by itself, its symbol."""
    beam_over_dolph: ClassVar[float | None] = None
    """For a taper that can be proposed for a requirement, how many times as wide as Dolph's its
    main lobe is."""
    most_elements: ClassVar[int | None] = None
    optimises: ClassVar[bool] = False
    """Whether the method adapts to what is in view, and so is given every region that counts."""
    sees_true_array: ClassVar[bool] = False
    """Whether it designs around failures and coupling. Any other is made for the ideal array."""
    is_given: ClassVar[bool] = False
    """Whether the weights are the user's own: their beam is found, and no search may move them."""
    is_rival: ClassVar[bool] = True
    """Whether it joins a comparison of the methods that form its beam, at a level."""
    forms: ClassVar[Beam | None] = None
    """The beam that it always forms, where that is no pencil."""

    @property
    def formed_beam(self) -> Beam | None:
        return self.forms

    def synthesise(self, problem: Problem) -> Synthesis:
        raise NotImplementedError

    def drafted(self) -> "Method | None":
        """For a search too slow to follow a slider: the same with a small part of the effort. Its
        weights are only ever drawn, and marked as a draft."""
        return None

    def variations(self, antenna: Antenna) -> dict[str, Json]:
        """Other ways of the same method that are worth comparing: their changed keys, by name."""
        return {}

    def repaired(self, synthesis: Synthesis, problem: Problem) -> Synthesis:
        """A taper that was made for the ideal array, as it goes on the true one."""
        return synthesis

    @property
    def adapts(self) -> bool:
        """Whether the weights depend on what is in view."""
        return self.optimises

    def checks(self, measured: Measurement, synthesis: Synthesis) -> list[Check]:
        """The method's own limits, measured. By default that is its ``sll_db``, if it has one."""
        level = self.level_db
        return [] if level is None else [metric_check("method.sll_db", "sll_db", level, measured)]

    def findings(self, problem: Problem, measured: Measurement, synthesis: Synthesis) -> Synthesis:
        """The synthesis with any details and notes that only the final pattern can give."""
        return synthesis

    def guarded_sectors(self, antenna: Antenna) -> tuple[Sector, ...]:
        """Where a search of the hardware's steps must not raise the level: by default, the nulls."""
        return self.null_sectors

    def level_to_lower(
        self, problem: Problem, synthesis: Synthesis, measured: Measurement
    ) -> float:
        """The level by which that search ranks a pencil beam's settings, unless one is required."""
        return measured.lobes.level_db

    def excess_db(self, measured: Measurement) -> float:
        """By how much a limit of the method's own is passed, which that search must not make worse."""
        return 0.0

    @property
    def is_for_nulls(self) -> bool:
        """Whether its nulls are all that it is after, so that a search of the steps is for them."""
        return False

    @property
    def null_sectors(self) -> tuple[Sector, ...]:
        return tuple(null.sector for null in getattr(self, "nulls", ()))

    @property
    def mask_sectors(self) -> tuple[Sector, ...]:
        return ()

    @property
    def level_db(self) -> float | None:
        """The sidelobe level that the method was given, if any."""
        return getattr(self, "sll_db", None)

    @property
    def shapes_the_horizon(self) -> bool:
        """Whether the level is held around the array's own plane, and not on the cut."""
        return False

    @property
    def has_no_floor(self) -> bool:
        """Whether the user has let the weights become as inefficient as they like."""
        return False

    @classmethod
    def fits(cls, layout: Layout) -> bool:
        """Whether the method can work on such a layout at all."""
        return True

    def carries_over(self, layout: Layout) -> bool:
        """Whether the method can stay, and answer soon, when another layout is brought in."""
        return layout.grid is not None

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
        keys: Json = {"sll_db": sll_db} if "sll_db" in cls.model_fields else {}
        for path, control in cls._controls():
            key = path.partition(".")[2]
            if cls.model_fields[key].is_required() and isinstance(control, Slider | Choice):
                own = (
                    control.default if isinstance(control, Slider) else next(iter(control.options))
                )
                keys.setdefault(key, own)
        return keys

    def refuse_size(self, antenna: Antenna) -> None:
        """Refuse an array past an optimiser's own limits."""
        layout, widest = antenna.layout, limits.OPTIMISED_APERTURE[antenna.visible.dimensions]
        if self.most_elements and len(layout) > self.most_elements:
            raise DesignError(
                layout.size_fields[0],
                f"{self.kind} takes up to {self.most_elements} elements, not {len(layout)}.",
            )
        if layout.span.max() > widest:
            raise DesignError(
                layout.size_fields[1],
                f"{self.kind} takes an aperture of up to {widest:g} wavelengths, "
                f"not {layout.span.max():.6g}.",
            )
