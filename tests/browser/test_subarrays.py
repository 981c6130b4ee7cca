"""Jobs on arrays with fewer channels than elements."""

import numpy as np
import pytest
from playwright.sync_api import expect

from synthesis import solve
from tests.browser.harness import downloaded, settle
from tests.browser.steps import (
    card,
    choose,
    in_db,
    open_menu,
    rows_of,
    saved_design,
    slide,
    switch,
    unfold,
)

SLOW = 120_000


def exported_rows(page, label):
    open_menu(page, "Download")
    rows = rows_of(downloaded(page, label))
    page.keyboard.press("Escape")
    return rows


def send(page, button, content):
    file = {"name": "table.csv", "mimeType": "text/csv", "buffer": content.encode()}
    open_menu(page, button).locator("input[type=file]").set_input_files(file)


def test_a_base_station_gets_its_eirp_and_its_32_weights(open_page):
    page = open_page("subarrays")
    choose(page, "Preset", "A base station")
    expect(card(page, "Mask margin")).to_contain_text("meets every mask", timeout=SLOW)
    result = solve(saved_design(page))
    expect(card(page, "EIRP")).to_contain_text(f"{result.metrics.eirp_dbm:.2f} dBm")
    rows = exported_rows(page, "Beam table")
    assert [int(row["channel"]) for row in rows] == list(range(32))
    total_dbm = 37 + 10 * np.log10(
        sum(10 ** (-float(row["attenuation (dB)"]) / 10) for row in rows)
    )
    assert result.metrics.eirp_dbm == pytest.approx(
        total_dbm - 1.5 + result.metrics.directivity_dbi, abs=0.01
    )
    page.get_by_role("tab", name="Power").click()
    expect(page.get_by_role("button", name="Against scan (CSV)")).to_be_visible(timeout=SLOW)


def test_a_wideband_radar_learns_how_large_its_tiles_may_be(open_page):
    page = open_page("subarrays")
    choose(page, "Preset", "A wideband radar")
    expect(card(page, "Slope efficiency")).to_be_visible(timeout=SLOW)
    page.get_by_role("tab", name="Channels").click()
    expect(page.get_by_role("button", name="Each size of subarray (CSV)")).to_be_visible(
        timeout=SLOW
    )
    settle(page)
    rows = {
        row["Subarray"]: row for row in rows_of(downloaded(page, "Each size of subarray (CSV)"))
    }
    assert rows["This design"]["Channels"] == "64"
    assert [rows[name]["Verdict"] for name in ("2 × 2", "This design", "8 × 8")] == [
        "pass",
        "pass",
        "FAIL",
    ]


def test_dominoes_halve_the_channels_and_their_partition_reads_back(open_page):
    page = open_page("subarrays")
    expect(card(page, "Sidelobe level")).to_contain_text("−5.39 dB")
    expect(page.get_by_text("Quantisation lobe", exact=True).first).to_be_visible()
    switch(page, "Factors")
    expect(page.get_by_text("Array factor", exact=True)).to_be_visible()
    choose(page, "Subarrays", "Dominoes")
    expect(card(page, "Sidelobe level")).to_contain_text("worst −23.7", timeout=SLOW)
    settle(page)
    rows = exported_rows(page, "Subarrays (CSV)")
    assert np.bincount([int(row["channel"]) for row in rows]).tolist() == [2] * 128

    choose(page, "Subarrays", "Equal blocks")
    expect(card(page, "Sidelobe level")).to_contain_text("−5.39 dB")
    choose(page, "Subarrays", "Own list")
    send(page, "Import the partition", "\n".join(["channel", *(row["channel"] for row in rows)]))
    expect(card(page, "Sidelobe level")).to_contain_text("worst −23.7", timeout=SLOW)


def test_a_bench_arrays_beam_table_undoes_its_measured_errors(open_page):
    page = open_page("subarrays")
    slide(page, "Subarray size along x", 8)
    slide(page, "Subarray size along y", 8)
    slide(page, "Steering, θ₀ (°)", 0)
    level = in_db(solve(saved_design(page)).metrics.sll_db)
    unfold(page, "Calibration")
    send(
        page,
        "Import the errors",
        "channel,gain (dB),phase (deg)\n0,0,0\n1,1.5,30\n2,0.5,-45\n3,2,90\n",
    )
    expect(page.get_by_text("The beam table undoes the errors of")).to_be_visible()
    page.keyboard.press("Escape")
    settle(page)
    expect(card(page, "Sidelobe level")).to_contain_text(level)
    rows = exported_rows(page, "Beam table")
    assert [float(row["attenuation (dB)"]) for row in rows] == pytest.approx([0, 1.5, 0.5, 2])
    assert [float(row["phase (deg)"]) for row in rows] == pytest.approx([0, 330, 45, 270])
