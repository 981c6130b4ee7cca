"""A real server and a real Chromium, for the browser tests and benchmarks."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
LIGHTEST_CHROMIUM = shutil.which("chromium-headless-shell") or CHROMIUM
"""The shell has the same engine and no window around it, which saves an eighth of the work."""

MAINLOBE = (sys.executable, "-m", "synthesis", "--no-browser", "--port")
LAPTOP = {"width": 1366, "height": 768}

_SOFTWARE_WEBGL = "--enable-unsafe-swiftshader"
_FOR_SHORT_VISITS = (
    "--process-per-site",
    "--disable-gpu",
    "--force-prefers-reduced-motion",
    "--js-flags=--max-opt=1 --single-threaded-gc --min-semi-space-size=64",
)
_IS_SETTLED = (
    "!window.isUnanswered && !window.undrawnMessages"
    " && document.querySelector('[data-test-script-state=notRunning]')"
)


@contextmanager
def served(command=MAINLOBE, cwd=None):
    """The address and process of a server. ``command`` takes the port as its last word."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    process = subprocess.Popen([*command, str(port)], cwd=cwd, stdout=subprocess.DEVNULL)
    url = f"http://127.0.0.1:{port}"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        for _ in range(300):
            with suppress(OSError), direct.open(f"{url}/_stcore/health", timeout=5):
                break
            time.sleep(0.1)
        yield url, process
    finally:
        process.kill()
        process.wait()


@contextmanager
def _driver():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium


@contextmanager
def chromium():
    """A browser as a visitor has it, in which each page gets a fresh profile."""
    with _driver() as driver:
        yield driver.launch(executable_path=CHROMIUM, args=[_SOFTWARE_WEBGL])


@contextmanager
def shared_profile(folder):
    """A profile whose tabs share what Chromium has compiled, which halves the cost of a visit. Each
    tab is still a visitor of its own, since the app keeps nothing outside the tab."""
    with _driver() as driver:
        profile = driver.launch_persistent_context(
            folder, executable_path=LIGHTEST_CHROMIUM, args=[_SOFTWARE_WEBGL, *_FOR_SHORT_VISITS]
        )
        profile.add_init_script(path=Path(__file__).with_name("bursts.js"))
        yield profile
        profile.close()


def visit(browser, url, viewport=LAPTOP, color_scheme="light"):
    """A new tab of a browser or a profile, once its first chart is drawn."""
    page = browser.new_page()
    page.set_viewport_size(viewport)
    page.emulate_media(color_scheme=color_scheme)
    page.goto(url)
    page.wait_for_selector("[data-drawn]", timeout=90_000)
    settle(page)
    return page


def settle(page):
    page.wait_for_timeout(300)
    page.wait_for_function(_IS_SETTLED, polling=50, timeout=90_000)


def type_value(page, label, value):
    box = page.get_by_label(f"{label}, exact value")
    box.fill(str(value))
    box.press("Enter")


def downloaded(page, button):
    with page.expect_download(timeout=300_000) as download:
        page.get_by_role("button", name=button).click()
    return download.value
