"""Nulls and mask steps: sectors of the cut with a level of their own."""

from typing import Annotated, Self

from pydantic import model_validator

from synthesis.analysis.antenna import Antenna
from synthesis.analysis.beams.base import Span
from synthesis.analysis.regions import Sector
from synthesis.analysis.spans import spans_without
from synthesis.errors import DesignError
from synthesis.keys.controls import Rows
from synthesis.keys.section import Section
from synthesis.keys.values import Angle, Level, entries, number
from synthesis.spec.limits import HeldOver, Limit
from synthesis.spec.measurands import SIDELOBE_LEVEL, SectorLevel, SidelobesOutside


class Null(Section):
    theta_deg: Angle
    width_deg: Annotated[float, number(0, 180, "°")] = 0.0
    depth_db: Level

    @property
    def sector(self) -> Sector:
        half = self.width_deg / 2
        return Sector(
            max(self.theta_deg - half, -90), min(self.theta_deg + half, 90), self.depth_db
        )


class MaskStep(Section):
    from_deg: Angle
    to_deg: Angle
    level_db: Level

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.to_deg <= self.from_deg:
            raise DesignError("to_deg", f"the sector must end after its start, {self.from_deg:g}°.")
        return self

    @property
    def sector(self) -> Sector:
        return Sector(self.from_deg, self.to_deg, self.level_db)

    def level(self, main_lobe_deg: Span | None) -> SectorLevel:
        label = f"The level from {self.from_deg:g}° to {self.to_deg:g}°"
        return SectorLevel("mask", label, (self.sector[:2],), main_lobe_deg)


Nulls = Annotated[list[Null], entries(0, 32)]
Mask = Annotated[list[MaskStep], entries(0, 32)]

_ON_THE_CUT = "are angles on the cut. Click the empty row to add one."
NULL_ROWS = Rows(
    "Nulls",
    _ON_THE_CUT,
    columns={
        "theta_deg": ("θ (°)", 30.0),
        "width_deg": ("Width (°)", 4.0),
        "depth_db": ("dB", -50.0),
    },
    fold="Nulls",
)
MASK_ROWS = Rows(
    "Mask sectors",
    _ON_THE_CUT,
    columns={"from_deg": ("From (°)", 40.0), "to_deg": ("To (°)", 90.0), "level_db": ("dB", -40.0)},
    fold="Nulls and mask",
)


def refuse_nulls_on_beam(nulls: list[Null], antenna: Antenna) -> None:
    for index, null in enumerate(nulls):
        if null.sector.from_deg <= antenna.theta_deg <= null.sector.to_deg:
            clear = null.width_deg / 2 + 60 / antenna.layout.extent
            raise DesignError(
                f"method.nulls[{index}]",
                f"this null covers the beam at {antenna.theta_deg:g}°. Move it about {clear:.2g}° "
                "or more away.",
            )


def null_limits(nulls: list[Null]) -> list[Limit]:
    return [
        Limit(
            f"method.nulls[{index}]",
            SectorLevel("null", f"The null at {null.theta_deg:g}°", (null.sector[:2],)),
            null.depth_db,
            HeldOver.BAND,
        )
        for index, null in enumerate(nulls)
    ]


def mask_limits(mask: list[MaskStep], main_lobe_deg: Span | None) -> list[Limit]:
    """A sector that lies wholly within the main lobe limits nothing, and is left out."""
    return [
        Limit(f"method.mask[{index}]", step.level(main_lobe_deg), step.level_db, HeldOver.BAND)
        for index, step in enumerate(mask)
        if not main_lobe_deg or spans_without([step.sector[:2]], [main_lobe_deg])
    ]


def level_limit(
    sll_db: float, mask: list[MaskStep], antenna: Antenna, main_lobe_deg: Span | None
) -> Limit:
    """The limit on the sidelobe level. On a line, a mask sector that allows more takes its place."""
    milder = tuple(step.level(main_lobe_deg) for step in mask if step.level_db > sll_db)
    is_relaxed = milder and antenna.visible.dimensions == 1
    return Limit(
        "method.sll_db", SidelobesOutside(milder) if is_relaxed else SIDELOBE_LEVEL, sll_db
    )
