"""The presets of the page for subarrays."""

from synthesis.quantities import Json
from synthesis.studies.variants import design, square

_PANEL: Json = {
    "array": square(16),
    "method": {"kind": "taylor", "sll_db": -25, "nbar": 4},
    "element": {"kind": "cosine", "exponent": 0.6},
    "steer": {"theta_deg": 20},
    "require": {"scan_deg": 20},
}
_UPPER_SIDELOBES = {
    "name": "the upper sidelobes",
    "over": "zone",
    "follows_beam": True,
    "level": -16,
}

PRESETS: dict[str, Json] = {
    "Half the channels: regular pairs": design(**_PANEL, subarrays={"size": [2, 1]}),
    "Half the channels: dominoes": design(
        **_PANEL | {"require": {"sll_db": -23, "scan_deg": 20}}, subarrays={"tiles": "domino"}
    ),
    "A base station": design(
        {"kind": "rectangular", "nx": 8, "ny": 12, "dx": 0.5, "dy": 0.7},
        {"kind": "max_gain", "limit": "channel"},
        subarrays={"size": [1, 3], "tilt_deg": 3},
        element={"kind": "sector", "hpbw_az_deg": 90},
        mount={"tilt_deg": 6},
        steer={"az_deg": 0, "el_deg": -9},
        power={"channel_dbm": 37, "loss_db": 1.5},
        require={
            "masks": [_UPPER_SIDELOBES | {"az_deg": [-8, 8], "el_deg": [8, 20]}],
            "scan": {"az_deg": [-60, 60], "el_deg": [-12, -6]},
        },
    ),
    "A wideband radar": design(
        square(32),
        {"kind": "bayliss", "sll_db": -25},
        subarrays={"size": [4, 4], "phase_at": "element"},
        steer={"theta_deg": 40},
        hardware={"steering": "delay"},
        require={"sll_db": -12, "bandwidth": 0.1},
    ),
}
