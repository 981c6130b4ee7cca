"""One account from the directivity to the EIRP and the G/T."""

from collections.abc import Iterator

from synthesis.analysis.power import channels_db
from synthesis.design.result import Result
from synthesis.notation import text
from synthesis.quantities import power_db
from synthesis.studies.blocks import Block, Study, Table


def power_blocks(result: Result) -> Iterator[Block]:
    """Nothing for a design that gives neither a channel's power nor a noise figure."""
    metrics, budget = result.metrics, result.antenna.power
    if metrics.eirp_dbm is None and metrics.g_over_t_db is None:
        return
    rows = [
        (
            "Directivity",
            text(metrics.directivity_dbi, 2, " dBi"),
            "At the main peak, with the taper's cost in it.",
        )
    ]
    gain = "directivity"
    if (realised_dbi := metrics.realised_gain_dbi) is not None:
        gain = "realised gain"
        rows += [
            (
                "Mismatch and ohmic loss",
                text(realised_dbi - metrics.directivity_dbi, 2, " dB"),
                "In the elements.",
            ),
            (
                "Realised gain",
                text(realised_dbi, 2, " dBi"),
                "Against the power that enters the ports.",
            ),
        ]
    if metrics.eirp_dbm is not None:
        rows += [
            ("Strongest channel", text(budget.channel_dbm, 2, " dBm"), "What its amplifier gives."),
            (
                "All channels",
                text(channels_db(result.weights), 2, " dB"),
                "Their sum over the strongest, after the taper.",
            ),
            ("Feed loss", text(-budget.loss_db, 2, " dB"), "Between an amplifier and its element."),
            (
                "EIRP",
                text(metrics.eirp_dbm, 2, " dBm"),
                f"The {gain} and the three rows above, added.",
            ),
        ]
    if budget.noise_k:
        noise = f"{budget.noise_k:.1f} K: the antenna's own, the feed's loss and the receiver."
        rows += [
            ("System noise", text(power_db(budget.noise_k), 2, " dBK"), noise),
            (
                "G/T",
                text(metrics.g_over_t_db, 2, " dB/K"),
                f"The {gain} less that. The taper stands behind the amplifiers.",
            ),
        ]
    note = "At the design's own steering and centre frequency."
    yield Table("From directivity to EIRP and G/T", ("Term", "Value", "Meaning"), rows, note)


POWER_STUDY = Study(
    "Power",
    power_blocks,
    "Give a channel's power or a noise figure under **Power** in the sidebar.",
)
