"""Jobs that start from a customer's requirement."""

import io

import numpy as np
import openpyxl
import pytest
from playwright.sync_api import expect
from scipy.signal.windows import chebwin

from synthesis import solve
from tests.browser.harness import downloaded, settle
from tests.browser.steps import (
    card,
    choose,
    enter,
    in_db,
    open_menu,
    press,
    rows_of,
    saved_design,
    side_tab,
    slide,
    switch,
    tick,
    unfold,
    upload,
)


def workbook(rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def test_my_weights_are_checked_against_a_customers_mask(open_page):
    page = open_page("review")
    choose(page, "Preset", "Start blank")
    upload(
        page,
        "weights.xlsx",
        workbook([["amplitude", "phase (deg)"], *([a, 0] for a in chebwin(32, 50))]),
    )
    press(page, "Use it")
    unfold(page, "Masks")
    press(page, "Add a mask")
    expect(card(page, "Mask margin")).to_contain_text(
        "15.00 dB"
    )  # equal lobes at -50 dB, under -35 dB

    mask = b"angle (deg),level (dB)\n10,-25\n30,-25\n30,-52\n180,-52\n"
    file = {"name": "mask.csv", "mimeType": "text/csv", "buffer": mask}
    open_menu(page, "Import its points").locator("input[type=file]").set_input_files(file)
    expect(card(page, "Mask margin")).to_contain_text("−2.00 dB")
    page.keyboard.press("Escape")
    page.get_by_role("tab", name="Masks").click()
    expect(page.get_by_text("Least margin −2.00 dB")).to_be_visible()
    settle(page)
    rows = rows_of(downloaded(page, "Margins by angle, mask 1 (CSV)"))
    assert min(float(row["Margin (dB)"]) for row in rows) == pytest.approx(-2)
    assert {float(row["Limit (dB)"]) for row in rows} == {-25, -52}


def test_a_tilted_panel_is_checked_over_a_box_of_azimuth_and_elevation(open_page):
    page = open_page("review")
    choose(page, "Preset", "Start blank")
    choose(page, "Geometry", "Rectangular lattice")
    unfold(page, "Steering and element")
    choose(page, "Element", "3GPP")
    switch(page, "Azimuth, elevation")
    slide(page, "Mechanical tilt (°)", 6)
    slide(page, "Elevation (°)", -6)
    unfold(page, "Masks")
    press(page, "Add a mask")
    choose(page, "Mask 1", "A zone")
    tick(page, "The angles are from the beam")
    unfold(page, "Power")
    tick(page, "Transmit")
    side_tab(page, "Requirement")
    slide(page, "Bandwidth (fraction)", "3%")
    switch(page, "Az-el box")
    enter(page, "Azimuth from (°)", -60)
    enter(page, "Azimuth to (°)", 60)

    found = saved_design(page)
    assert found["require"]["scan"] == {"az_deg": [-60, 60], "el_deg": [-10, 0]}
    assert found["require"]["bandwidth"] == 0.03
    assert (found["mount"], found["element"]["kind"]) == ({"tilt_deg": 6}, "sector")
    assert found["require"]["masks"][0]["follows_beam"]
    result = solve(found)
    assert np.angle(result.weights) == pytest.approx(
        0, abs=1e-9
    )  # the beam is on the panel's broadside
    expect(card(page, "Mask margin")).to_contain_text(
        in_db(result.margins["masks"][0]), timeout=60_000
    )
    expect(card(page, "Width in elevation")).to_contain_text(f"{result.metrics.hpbw_el_deg:.2f}°")
    expect(card(page, "EIRP")).to_contain_text(f"{result.metrics.eirp_dbm:.2f} dBm")

    switch(page, "El cut")
    expect(page.get_by_text("At az = 0.0°")).to_be_visible()
    page.get_by_role("tab", name="Scan and band").click()
    expect(page.get_by_text(f"Worst beam: {in_db(result.margins['masks'][0])}")).to_be_visible(
        timeout=120_000
    )


def test_a_ku_band_terminal_gets_the_most_eirp_that_the_rule_allows(open_page):
    page = open_page("max_gain")
    slide(page, "Elements, L", 48)
    expect(card(page, "Mask margin")).to_contain_text("meets every mask")
    choose(page, "Preset", "A Ku-band terminal")
    expect(card(page, "G/T")).to_be_visible(timeout=120_000)
    shaped = solve(found := saved_design(page))
    even = solve(found | {"method": {"kind": "uniform"}})
    assert 900 < len(shaped.weights) < 1200
    assert shaped.metrics.eirp_dbm > even.metrics.eirp_dbm + even.margins["masks"][0] + 0.3
    expect(card(page, "EIRP")).to_contain_text(f"{shaped.metrics.eirp_dbm:.2f} dBm")

    page.get_by_role("tab", name="Power").click()
    expect(page.get_by_role("button", name="Against scan (CSV)")).to_be_visible(timeout=120_000)
    settle(page)
    rows = {
        float(row["Steering, θ₀ (°)"]): row
        for row in rows_of(downloaded(page, "Against scan (CSV)"))
    }
    assert float(rows[30]["EIRP allowed (dBm)"]) == pytest.approx(
        shaped.metrics.eirp_dbm, abs=0.011
    )
    assert float(rows[60]["Back-off needed (dB)"]) > 1
    scan_loss_db = float(rows[0]["G/T (dB/K)"]) - float(rows[60]["G/T (dB/K)"])
    assert scan_loss_db == pytest.approx(
        -10 * np.log10(0.5), abs=0.3
    )  # the aperture is foreshortened
