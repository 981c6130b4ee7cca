"""The design that the review opens on."""

from synthesis.studies.variants import design, line

EXAMPLE = design(
    line(32, 0.52),
    {"kind": "max_directivity", "sll_db": -32},
    name="X-band line, ±45°",
    frequency_hz=10e9,
    element={"kind": "cosine", "exponent": 0.5},
    require={
        "sll_db": -27,
        "hpbw_deg": 6.5,
        "directivity_dbi": 17,
        "scan_deg": 45,
        "bandwidth": 0.06,
    },
    hardware={
        "attenuator_step_db": 0.5,
        "attenuator_range_db": 31.5,
        "phase_bits": 7,
        "amplitude_error_db": 0.25,
        "phase_error_deg": 2,
    },
)
