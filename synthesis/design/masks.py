"""An entry of ``require.masks``: its keys, and the measurand that they make."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from synthesis import limits
from synthesis.arrays.layout import Layout
from synthesis.design.mask_standards import STANDARDS
from synthesis.errors import DesignError
from synthesis.keys.section import Section
from synthesis.keys.values import entries, number, one_of
from synthesis.spec.mask_shapes import MaskShape, OffAxis, OnCut, Profile, Zone
from synthesis.spec.masks import MaskExcess, MaskUnit


def _rising(span: list[float]) -> list[float]:
    if span[0] > span[1]:
        raise ValueError(
            f"must run from the lower angle to the higher, not from {span[0]:g} to {span[1]:g}°."
        )
    return span


Azimuths = Annotated[
    list[Annotated[float, number(-180, 180, "°")]], entries(2, 2), AfterValidator(_rising)
]
Elevations = Annotated[
    list[Annotated[float, number(-90, 90, "°")]], entries(2, 2), AfterValidator(_rising)
]
MaskLevel = Annotated[float, number(-300, 300)]

_OF_LEVELS = ("unit", "per_hz")
_KEYS = {
    "standard": ((), ("skew_deg",)),
    "off_axis": (("points",), ("scale", "skew_deg", *_OF_LEVELS)),
    "cut": (("points",), ("scale", *_OF_LEVELS)),
    "zone": (("az_deg", "el_deg", "level"), ("follows_beam", *_OF_LEVELS)),
}
"""For each kind of mask, the keys that it needs, and the others that it takes."""


class Mask(Section):
    name: Annotated[str, Field(max_length=60)] | None = None
    standard: Annotated[str, one_of(STANDARDS)] | None = None
    over: Literal["off_axis", "cut", "zone"] | None = None
    points: (
        Annotated[list[Annotated[list[MaskLevel], entries(2, 2)]], entries(2, limits.MASK_POINTS)]
        | None
    ) = None
    scale: Literal["linear", "log"] | None = None
    skew_deg: Annotated[float, number(0, 90, "°")] | None = None
    az_deg: Azimuths | None = None
    el_deg: Elevations | None = None
    level: MaskLevel | None = None
    follows_beam: bool | None = None
    unit: MaskUnit | None = None
    per_hz: Annotated[float, number(1e-3, 1e12, " Hz")] | None = None

    @model_validator(mode="after")
    def _keys_of_its_kind(self) -> Self:
        if (self.standard is None) == (self.over is None):
            raise DesignError(
                "over", "give either over, which is off_axis, cut or zone, or a standard."
            )
        needed, optional = _KEYS[self.over or "standard"]
        given = self.model_dump(exclude_none=True, exclude={"name", "standard", "over"})
        for key in needed:
            if key not in given:
                raise DesignError(key, "is missing.")
        for key in sorted(given.keys() - {*needed, *optional}):
            raise DesignError(
                key, f"does not belong to a mask of the kind {self.over or 'standard'}."
            )
        if self.per_hz and self.unit not in ("dBm", "dBW"):
            raise DesignError("per_hz", "is for a mask of EIRP. Set the unit to dBm or dBW.")
        self._refuse_bad_angles([angle for angle, _ in self.points or ()])
        return self

    def _refuse_bad_angles(self, angles: list[float]) -> None:
        for before, after in pairwise(angles):
            if after < before:
                raise DesignError(
                    "points", f"the angles must never fall, but {after:g}° follows {before:g}°."
                )
        lowest = -180 if self.over == "cut" else 0
        if angles and not lowest <= angles[0] <= angles[-1] <= 180:
            raise DesignError("points", f"the angles must lie from {lowest} to 180°.")
        if angles and self.scale == "log" and angles[0] <= 0:
            raise DesignError("points", "on a logarithmic scale, the angles must be over 0°.")

    @property
    def lowest_level_db(self) -> float | None:
        """Against the main peak. None for a mask in any other unit."""
        if self.standard or self.unit not in (None, "dB"):
            return None
        return min(level for _, level in self.points) if self.points else self.level

    def measurand(self, number: int, layout: Layout) -> MaskExcess:
        """``number`` counts the masks from 1, and names one that has no name."""
        name = self.name or self.standard or f"mask {number}"
        skew_deg = 90.0 if self.skew_deg is None else self.skew_deg
        if self.standard:
            standard = STANDARDS[self.standard]
            pitch = max(layout.lattice.spacings) if layout.lattice else 0.5
            shape: MaskShape = OffAxis(standard.profile(float(layout.span.max()) + pitch), skew_deg)
            return MaskExcess(
                name, shape, standard.unit, standard.per_hz, standard.edition, standard.allowance
            )
        if self.az_deg and self.el_deg and self.level is not None:
            (left, right), (low, high) = self.az_deg, self.el_deg
            shape = Zone((left, right), (low, high), self.level, bool(self.follows_beam))
        else:
            angles, levels = zip(*self.points or (), strict=True)
            profile = Profile(angles, levels, self.scale == "log")
            shape = OnCut(profile) if self.over == "cut" else OffAxis(profile, skew_deg)
        return MaskExcess(name, shape, self.unit or "dB", self.per_hz)
