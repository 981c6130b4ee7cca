"""Requirements of the kinds that customers write, as the presets of the page for the most gain."""

from synthesis.quantities import Json
from synthesis.studies.variants import design, line

_RECEIVE, _TRANSMIT = (
    {"kind": "max_gain", "limit": "total"},
    {"kind": "max_gain", "limit": "channel"},
)
_STEPPED = {"over": "off_axis", "points": [[6, -25], [30, -25], [30, -35], [180, -35]]}
_INTERFERER = {"name": "the interferer", "over": "cut", "points": [[39, -60], [41, -60]]}
_UPPER_SIDELOBES = {"name": "the upper sidelobes", "over": "zone", "follows_beam": True}

PRESETS: dict[str, Json] = {
    "A stepped mask": design(line(32), _RECEIVE, require={"masks": [_STEPPED]}),
    "A null over a 10% band": design(
        line(32), _RECEIVE, require={"masks": [_STEPPED, _INTERFERER], "bandwidth": 0.1}
    ),
    "A panel on a mast": design(
        {"kind": "rectangular", "nx": 8, "ny": 12, "dx": 0.5, "dy": 0.6},
        _TRANSMIT,
        element={"kind": "sector"},
        mount={"tilt_deg": 6},
        steer={"az_deg": 0, "el_deg": -6},
        power={"channel_dbm": 30},
        require={
            "masks": [_UPPER_SIDELOBES | {"az_deg": [-10, 10], "el_deg": [9, 30], "level": -16}],
            "scan": {"az_deg": [-60, 60], "el_deg": [-10, 0]},
        },
    ),
    "A Ku-band terminal": design(
        {"kind": "triangular", "nx": 36, "ny": 40, "dx": 0.56, "dy": 0.49, "outline": "ellipse"},
        _TRANSMIT,
        element={"kind": "cosine", "exponent": 0.6},
        steer={"theta_deg": 30},
        power={"channel_dbm": 10, "carrier_hz": 5e6, "noise_figure_db": 2, "sky_k": 50},
        require={"masks": [{"standard": "FCC 25.218 Ku"}]},
    ),
}
