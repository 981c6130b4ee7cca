"""A real server and a real Chromium, for the browser tests and benchmarks."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
MAINLOBE = (sys.executable, "-m", "synthesis", "--no-browser", "--port")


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
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"]
        )


def visit(browser, url, **options):
    """A page in a fresh profile, once its first chart is drawn."""
    page = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options).new_page()
    page.goto(url)
    page.wait_for_selector("[data-drawn]", timeout=90_000)
    settle(page)
    return page


def settle(page):
    page.wait_for_timeout(300)
    page.wait_for_selector("[data-test-script-state=notRunning]", timeout=90_000)


def type_value(page, label, value):
    box = page.get_by_label(f"{label}, exact value")
    box.fill(str(value))
    box.press("Enter")


def downloaded(page, button):
    with page.expect_download(timeout=300_000) as download:
        page.get_by_role("button", name=button).click()
    return download.value
