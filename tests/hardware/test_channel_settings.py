"""The beam table of a feed network, its calibration, and their files."""

import csv
import json

import numpy as np
import pytest

from synthesis import DesignError, load, solve
from synthesis.files.channel_tables import read_calibration, read_partition
from synthesis.files.exports import FORMATS
from synthesis.files.source import Source
from tests.designs import design, grid, line, solved

STEPS = {"attenuator_step_db": 0.5, "phase_bits": 6}
ERRORS = {"gain_db": [0.8, -1.3, 0.2, 1.1], "phase_deg": [40, -100, 7, 170]}


def exported(result, name):
    content = FORMATS[name].write(result)
    return content if isinstance(content, bytes) else content.encode()


def settings(result):
    """The rows of the channels, and those of the elements."""
    rows = list(csv.DictReader(exported(result, "beam-table").decode("utf-8-sig").splitlines()))
    return [row for row in rows if not row["element"]], [row for row in rows if row["element"]]


def from_codes(rows, step_db=0.5):
    return np.array(
        [
            10 ** (-step_db * int(row["attenuator code"] or 0) / 20)
            * np.exp(2j * np.pi * int(row["phase code"]) / 64)
            for row in rows
        ]
    )


def panel(subarrays, **hardware):
    sections = {"subarrays": subarrays, "hardware": hardware or None}
    return solved(line(12), "chebyshev", sll_db=-20, theta=9, sections=sections)


@pytest.mark.parametrize("phase_at", ["subarray", "element"])
def test_the_codes_and_the_measured_errors_give_the_weights(phase_at):
    result = panel({"size": 3, "phase_at": phase_at}, calibration=ERRORS, **STEPS)
    channels, elements = settings(result)
    assert (len(channels), len(elements)) == (4, 12 if phase_at == "element" else 0)
    errors = 10 ** (np.array(ERRORS["gain_db"]) / 20) * np.exp(1j * np.radians(ERRORS["phase_deg"]))
    radiated = (from_codes(channels) * errors).repeat(3) * (from_codes(elements) if elements else 1)
    assert result.weights / result.weights[0] == pytest.approx(radiated / radiated[0])
    left = result.weights / panel({"size": 3, "phase_at": phase_at}).weights
    assert np.ptp(20 * np.log10(np.abs(left))) <= 0.5
    assert np.ptp(np.angle(left / left[0], deg=True)) <= 360 / 64 * (2 if elements else 1)


def test_without_steps_a_calibration_is_undone_whole():
    assert panel({"size": 3}, calibration=ERRORS).weights == pytest.approx(
        panel({"size": 3}).weights
    )


def test_a_delay_stands_at_each_channel():
    channels, _ = settings(panel({"size": 3, "phase_at": "element"}, steering="delay"))
    delays = [float(row["delay (periods)"]) for row in channels]
    assert delays == pytest.approx(1.5 * np.sin(np.radians(9)) * np.arange(4), abs=1e-8)


def test_a_calibration_of_another_length_is_refused():
    with pytest.raises(DesignError, match="gain_db: needs one entry a channel: 6, not 4"):
        panel({"size": 2}, calibration=ERRORS)


def test_a_calibration_file_is_put_in_the_order_of_its_channels(tmp_path):
    (tmp_path / "bench.csv").write_text("channel,phase (rad),gain (dB)\n2,0.5,-1\n1,-0.25,2\n")
    own = design(
        line(4),
        sections={"subarrays": {"size": 2}, "hardware": {"calibration": {"file": "bench.csv"}}},
    )
    (tmp_path / "design.json").write_text(json.dumps(own))
    found = load(tmp_path / "design.json")["hardware"]["calibration"]
    assert found["gain_db"] == [2, -1]
    assert found["phase_deg"] == pytest.approx(np.degrees([-0.25, 0.5]))


@pytest.mark.parametrize(
    "content", [b"channel,gain (dB)\n1,0\n1,2\n", b"a,b\n1,2\n", b"gain (dB)\n1\nx\n2\n"]
)
def test_a_calibration_file_that_is_not_clear_is_refused(content):
    with pytest.raises(DesignError):
        read_calibration(Source("hardware.calibration", content, {}))


def test_a_partition_reads_back_in_any_order_of_its_rows_and_as_a_layout(tmp_path):
    result = solved(grid(6, 4), theta=10, sections={"subarrays": {"size": [3, 2]}})
    titles, *rows = (content := exported(result, "partition")).splitlines()
    shuffled = b"\n".join([titles, *rows[7:], *rows[:7]])
    found = read_partition(Source("subarrays", shuffled, {}), result.antenna.layout)
    assert found["channels"] == result.channels.tolist()
    (tmp_path / "wiring.csv").write_bytes(content)
    (tmp_path / "design.json").write_text(
        json.dumps(design({"kind": "custom", "file": "wiring.csv"}, theta=10))
    )
    assert solve(load(tmp_path / "design.json")).weights == pytest.approx(result.weights)


@pytest.mark.parametrize(("phase_at", "theta"), [("subarray", 0.3), ("element", 30)])
def test_a_search_of_the_channels_steps_beats_rounding_and_stays_on_them(phase_at, theta):
    def rounded(rounding):
        hardware = {"attenuator_step_db": 2, "phase_bits": 6, "rounding": rounding}
        sections = {"subarrays": {"size": 2, "phase_at": phase_at}, "hardware": hardware}
        return solved(line(40), "chebyshev", sll_db=-30, theta=theta, sections=sections)

    result = rounded("optimised")
    assert result.metrics.sll_db < rounded("nearest").metrics.sll_db - 0.5
    channels, elements = settings(result)
    radiated = from_codes(channels, 2).repeat(2) * (from_codes(elements) if elements else 1)
    assert result.weights / result.weights[0] == pytest.approx(radiated / radiated[0])
