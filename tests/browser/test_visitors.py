"""What one visitor gets is their own."""

import json
import xml.etree.ElementTree as ET

import numpy as np

from synthesis.files.documents import comparison_document
from tests.browser.harness import downloaded, settle
from tests.browser.steps import open_menu, upload
from tests.designs import design, line


def large_comparison(level_db):
    """Over 1 MiB, with its one difference far from the start, the middle and the end."""
    theta, phi = np.linspace(0, 90, 181), np.arange(0, 360, 2.0)
    power = np.outer(np.cos(np.radians(theta)) ** 2, 1 + 0.1 * np.cos(np.radians(2 * phi))).round(9)
    element = {"kind": "file", "theta_deg": theta, "phi_deg": phi, "power": power}
    element = {key: np.asarray(value).tolist() for key, value in element.items()}
    own = [
        design(line(8), "chebyshev", sll_db=level, sections={"name": f"D{k}", "element": element})
        for k, level in enumerate((-20, level_db, -20, -20, -20))
    ]
    return comparison_document(design(line(8), "chebyshev", sll_db=-20), ["uniform"], own, [])


def test_two_visitors_large_files_that_look_alike_are_each_their_own(open_page):
    saved = []
    for level_db in (-31, -32):
        page = open_page("compare")
        upload(page, "mine.json", json.dumps(large_comparison(level_db)).encode())
        page.get_by_text("D4").first.wait_for(timeout=90_000)
        settle(page)
        open_menu(page, "Share")
        saved.append(downloaded(page, "Save the comparison").path().read_bytes())
    assert len(saved[0]) == len(saved[1]) > 2**20
    assert [json.loads(own)["comparison"]["designs"][1]["method"]["sll_db"] for own in saved] == [
        -31,
        -32,
    ]


def test_a_control_character_in_a_name_leaves_the_chart_files_whole(open_page):
    page = open_page()
    named = design(line(8), sections={"name": "Bell\x07 and\x1b escape"})
    upload(page, "mine.json", json.dumps(named).encode())
    page.wait_for_function(
        "document.querySelector('.ml-chart')?.layout.meta.title.includes('Bell')"
    )
    settle(page)
    files = []
    for kind in ("SVG", "PNG"):
        with page.expect_download() as download:
            page.get_by_role("button", name=kind).first.dispatch_event("click")
        files.append(download.value.path().read_bytes())
    assert "Bell" in "".join(ET.fromstring(files[0]).itertext())
    assert files[1].startswith(b"\x89PNG")
