import subprocess
import sys
import zipfile
from pathlib import Path

from tests.browser.harness import served, visit


def test_the_wheel_serves_the_app_with_its_theme_away_from_the_checkout(browser, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=Path(__file__).parents[2], check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    config = tmp_path / "site/synthesis/_app/.streamlit/config.toml"
    # A colour that only this copy has shows which copy is being served.
    config.write_text(config.read_text().replace("#f2f5f9", "#f0f1f2"))
    with served(cwd=tmp_path / "site") as (url, _):
        sidebar = visit(browser, f"{url}/omla").get_by_test_id("stSidebar")
        assert sidebar.evaluate("e => getComputedStyle(e).backgroundColor") == "rgb(240, 241, 242)"
