"""The server's memory while a slider is dragged over the largest imports, and once their visitor has left.

Memory is read from /proc, which makes this a Linux benchmark.
"""

import json
import os
import tempfile
import time
from pathlib import Path

from tests.benchmarks.classroom import resident_mb
from tests.benchmarks.jobs import tabulated_element
from tests.benchmarks.real_arrays import write_export
from tests.browser.harness import chromium, served, settle, visit
from tests.browser.steps import press, unfold
from tests.designs import design, grid

MOVES = 12


def peak_mb(pid):
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1000


def dragged(browser, path):
    with served() as (url, server):
        page = visit(browser, f"{url}/review")
        before = resident_mb(server.pid)
        press(page, "Import")
        page.get_by_role("dialog").locator("input[type=file]").set_input_files(path)
        if path.suffix == ".zip":
            page.get_by_role("button", name="Use it").click(timeout=300_000)
        page.get_by_role("dialog").wait_for(state="detached", timeout=300_000)
        settle(page)
        unfold(page, "Steering and element")
        for _ in range(MOVES):
            page.get_by_role("slider", name="Steering, θ₀").press("ArrowRight")
            page.wait_for_timeout(500)
            settle(page)
        after = resident_mb(server.pid)
        page.context.close()
        time.sleep(30)
        print(
            f"  {path.name}: {before:.0f} MB before, {after:.0f} after {MOVES} moves, "
            f"{peak_mb(server.pid):.0f} at most, and {resident_mb(server.pid):.0f} once left",
            flush=True,
        )


def main():
    os.environ["STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL"] = "5"
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        pattern, export = Path(folder, "299,520 directions.json"), Path(folder, "360 ports.zip")
        pattern.write_text(
            json.dumps(design(grid(8), sections={"element": tabulated_element(416, 720)}))
        )
        write_export(export, nx=20, ny=18)
        for path in (pattern, export):
            dragged(browser, path)
