import json
import os
import subprocess
import sys
import time

import pytest

from synthesis.cli import main
from tests.browser.harness import served
from tests.designs import design, line


def test_solve_prints_the_result(tmp_path):
    path = tmp_path / "design.json"
    path.write_text(json.dumps(design(line(10))))
    run = subprocess.run(
        [sys.executable, "-m", "synthesis", "solve", path], capture_output=True, check=True
    )
    assert json.loads(run.stdout)["metrics"]["directivity"] == pytest.approx(10)


@pytest.mark.parametrize(
    ("content", "message"),
    [(json.dumps(design(line(0))), "array.n"), ("{", "JSON"), (None, "cannot open")],
)
def test_bad_input_exits_2_with_a_message(tmp_path, capsys, content, message):
    path = tmp_path / "design.json"
    if content:
        path.write_text(content)
    assert main(["solve", str(path)]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(("level", "status", "verdict"), [(-12, 0, "pass"), (-20, 1, "FAIL")])
def test_check_exits_1_when_a_requirement_is_missed(tmp_path, capsys, level, status, verdict):
    (tmp_path / "d.json").write_text(
        json.dumps(design(line(10), sections={"require": {"sll_db": level}}))
    )
    assert main(["check", str(tmp_path / "d.json")]) == status
    assert verdict in capsys.readouterr().out


def test_export_and_report_write_beside_the_design(tmp_path):
    name = "</title><script>alert(1)</script>"
    (tmp_path / "d.json").write_text(json.dumps(design(line(10), sections={"name": name})))
    assert main(["export", str(tmp_path / "d.json"), "--format", "nec"]) == 0
    assert main(["report", str(tmp_path / "d.json")]) == 0
    assert (tmp_path / "d-sources.nec").read_text().count("\nEX") == 10
    report = (tmp_path / "d-report.html").read_text("utf-8")
    assert name not in report
    assert "&lt;script&gt;alert(1)" in report


def test_export_does_not_overwrite_the_design(tmp_path):
    (tmp_path / "d.json").write_text(json.dumps(design(line(10))))
    assert main(["export", str(tmp_path / "d.json"), "-o", str(tmp_path / "d.json")]) == 2


@pytest.mark.skipif(os.name != "posix", reason="The stand-in browser is a shell script.")
def test_the_command_opens_a_browser_on_the_app(tmp_path, monkeypatch):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    with served((sys.executable, "-m", "synthesis", "--port")) as (url, _):
        for _ in range(200):
            time.sleep(0 if opened.exists() else 0.1)
        assert opened.read_text().strip() == f"{url}/"
