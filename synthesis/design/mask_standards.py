"""The off-axis envelopes of three regulations. Each is applied strictly, without its allowance."""

import math
from collections.abc import Callable
from typing import NamedTuple

from synthesis.spec.mask_shapes import Profile
from synthesis.spec.masks import Allowance, MaskUnit


class Standard(NamedTuple):
    """``profile`` takes the aperture in wavelengths."""

    profile: Callable[[float], Profile]
    unit: MaskUnit
    edition: str
    per_hz: float | None = None
    allowance: Allowance | None = None


def _falling(at_one_degree: float, angle_deg: float) -> tuple[float, float]:
    return angle_deg, at_one_degree - 25 * math.log10(angle_deg)


def _on_log_scale(points: list[tuple[float, float]], raised_db: float = 0.0) -> Profile:
    return Profile(
        tuple(a for a, _ in points), tuple(level + raised_db for _, level in points), True
    )


def _fcc_ku(raised_db: float) -> Profile:
    near, shelf = [_falling(29, 1.5), _falling(29, 7)], [(7.0, 8.0), (9.2, 8.0)]
    far, floor = [_falling(32, 9.2), _falling(32, 19.1)], [(19.1, 0.0), (180.0, 0.0)]
    return _on_log_scale(near + shelf + far + floor, raised_db)


def _itu_s465(aperture: float) -> Profile:
    start = max(1, 100 / aperture) if aperture >= 50 else max(2, 114 * aperture**-1.09)
    slope = [_falling(32, start), _falling(32, 48)] if start < 48 else []
    return _on_log_scale([*slope, (min(max(start, 48), 180), -10), (180, -10)])


_FCC_TEXT = "47 CFR as of 2016, in the plane of the orbit"
_FCC_ALLOWANCE = Allowance(3, 0.1, 7)

STANDARDS = {
    "FCC 25.209 Ku": Standard(lambda _: _fcc_ku(0), "dBi", _FCC_TEXT, None, _FCC_ALLOWANCE),
    "FCC 25.218 Ku": Standard(
        lambda _: _fcc_ku(-14), "dBW", f"{_FCC_TEXT}, for digital carriers", 4000, _FCC_ALLOWANCE
    ),
    "ITU-R S.465": Standard(_itu_s465, "dBi", "Recommendation S.465-6"),
}
