import csv

import numpy as np
from playwright.sync_api import expect

from tests.browser.harness import downloaded, settle
from tests.browser.steps import card, open_menu, press, tick, try_with
from tests.designs import sampled_sll_db
from tests.files.exports_of_solvers import hfss_export, volts


def test_the_page_overlays_the_ideal_the_coupled_and_the_repaired_pattern(open_page):
    page = open_page("coupling")
    chart = page.get_by_role("figure", name="Pattern")
    for words in ("Coupled, −3", "Repaired, −40.00 dB", "Ideal"):
        expect(chart).to_contain_text(words)
    tick(page, "Repair the level")
    expect(card(page, "Sidelobe level")).to_contain_text("meets −40.00")
    page.get_by_role("tab", name="Embedded patterns").click()
    expect(
        page.get_by_role("figure", name="The coupling matrix").locator(".heatmaplayer image")
    ).to_be_visible()


def test_from_an_uploaded_export_to_optimised_weights(open_page):
    page = open_page("coupling")
    press(page, "Import")
    dialog = page.get_by_role("dialog")
    files = [
        {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
        for name, text in hfss_export().items()
    ]
    dialog.locator("input[type=file]").set_input_files(files)
    expect(dialog.get_by_role("row", name="Phase origin each port's own place")).to_be_visible()
    settle(page)
    press(page, "Use it")
    expect(page.locator("summary", has_text="Export of 6 ports")).to_be_visible()
    page.get_by_label("Steering, θ₀ (°), exact value").fill("10")
    page.keyboard.press("Enter")
    settle(page)
    try_with(page, "Narrowest beam")
    expect(card(page, "Sidelobe level")).to_contain_text("meets −40.00")
    open_menu(page, "Download")
    rows = csv.DictReader(downloaded(page, "Weights (CSV)").path().read_text().splitlines())
    weights = [
        float(row["amplitude"]) * np.exp(1j * np.radians(float(row["phase (deg)"]))) for row in rows
    ]
    theta = np.radians(np.linspace(-90, 90, 9001))
    assert (
        sampled_sll_db(np.linalg.norm(np.tensordot(weights, volts(theta, 0 * theta)[0], 1), axis=1))
        < -39.7
    )
