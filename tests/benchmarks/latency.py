"""From a slider's key press to the painted picture in Chromium, beside a bare Streamlit page.

The bare page runs with the app's own settings, and the two take turns.
"""

import os
import statistics
import sys
from pathlib import Path

from tests.benchmarks.timing import report
from tests.browser.harness import chromium, served, settle, visit
from tests.browser.steps import show_a_line
from tests.pages.app import PAGES

BARE = (
    sys.executable,
    "-m",
    "streamlit",
    "run",
    str(Path(__file__).with_name("bare_page.py")),
    "--server.headless=true",
    "--server.port",
)
PRESSES = 16

STOPWATCH = """() => {
  const curve = () => document.querySelector('.js-plotly-plot .js-line')?.getAttribute('d');
  const before = curve();
  window.elapsed = new Promise((done) => addEventListener('keydown', () => {
    const start = performance.now();
    const look = () => curve() && curve() !== before
      ? setTimeout(() => done(performance.now() - start))
      : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""


def press(page):
    page.evaluate(STOPWATCH)
    page.get_by_role("slider", name="Spacing").press("ArrowRight")
    seconds = page.evaluate("window.elapsed") / 1000
    settle(page)
    return seconds


def main():
    """MAINLOBE_PAGES can name a few pages, with spaces between them."""
    with served() as (url, _), served(BARE) as (bare_url, _), chromium() as browser:
        for name in os.environ.get("MAINLOBE_PAGES", " ".join(PAGES)).split():
            page, bare = visit(browser, f"{url}/{name * (name != 'start')}"), browser.new_page()
            bare.goto(bare_url)
            bare.wait_for_selector(".js-line", state="attached")
            show_a_line(page, name)
            # The review page's example leaves its requirement a few hundredths further on.
            if name == "review":
                page.get_by_role("slider", name="Spacing").press("PageDown")
                settle(page)
            times = [
                (press(page), press(bare))
                for _ in range(PRESSES if name not in ("review", "thinned") else 13)
            ]
            ours, theirs = map(statistics.median, zip(*times[3:], strict=True))
            report(f"/{name}: {ours / theirs:.2f} times the bare page's", ours, theirs)
            page.close()
            bare.close()
