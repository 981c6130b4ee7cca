import os

import pytest

from tests.browser.harness import CHROMIUM, chromium, served, visit


@pytest.fixture(scope="session")
def browser():
    if not CHROMIUM:
        outcome = pytest.fail if os.environ.get("MAINLOBE_REQUIRE_BROWSER") else pytest.skip
        outcome("Browser tests need chromium on PATH.")
    with chromium() as launched:
        yield launched


@pytest.fixture(scope="session")
def url(browser):
    with served() as (address, _):
        yield address


@pytest.fixture
def open_page(browser, url):
    yield lambda path="", **options: visit(
        browser, path if "://" in path else f"{url}/{path}", **options
    )
    for context in browser.contexts:
        context.close()
