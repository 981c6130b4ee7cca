import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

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
    assert (tmp_path / "d-sources.nec").read_text().count("EX ") == 10
    report = (tmp_path / "d-report.html").read_text("utf-8")
    assert name not in report
    assert "&lt;script&gt;alert(1)" in report


def test_export_does_not_overwrite_the_design(tmp_path):
    (tmp_path / "d.json").write_text(json.dumps(design(line(10))))
    assert main(["export", str(tmp_path / "d.json"), "-o", str(tmp_path / "d.json")]) == 2


@pytest.mark.skipif(os.name != "posix", reason="The stand-in browser is a shell script.")
@pytest.mark.slow
def test_the_command_opens_a_browser_on_the_app(tmp_path, monkeypatch):
    opened, browser = tmp_path / "opened", tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}.part && mv {opened}.part {opened}\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    with served((sys.executable, "-m", "synthesis", "--port")) as (url, _):
        for _ in range(200):
            time.sleep(0 if opened.exists() else 0.1)
        assert opened.read_text().strip() == f"{url}/"


def command(tmp_path, name, content, **options):
    (tmp_path / "d.json").write_text(json.dumps(content))
    words = [sys.executable, "-m", "synthesis", name, tmp_path / "d.json"]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **options)


def test_check_passes_a_design_that_misses_only_its_own_margin(tmp_path, capsys):
    sections = {
        "hardware": {"attenuator_step_db": 2, "rounding": "nearest"},
        "require": {"sll_db": -22},
    }
    (tmp_path / "d.json").write_text(
        json.dumps(design(line(24), "chebyshev", sll_db=-30, sections=sections))
    )
    assert main(["check", str(tmp_path / "d.json")]) == 0
    printed = capsys.readouterr().out
    assert "FAIL" not in printed
    assert "Rounding moved the weights" in printed


def test_check_spells_out_what_a_windows_pipe_cannot_carry(tmp_path):
    content = design(line(10), sections={"require": {"sll_db": -25}})
    run = command(tmp_path, "check", content, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    printed = run.communicate()[0].decode("cp1252")
    assert "<= -25.00 dB" in printed
    assert "\\u" not in printed


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    with command(tmp_path, "solve", design(line(4000))) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


def test_ctrl_c_gives_no_traceback(monkeypatch, capsys):
    monkeypatch.setattr(
        "synthesis.cli.load", lambda _: signal.default_int_handler(signal.SIGINT, None)
    )
    assert (main(["solve", "d.json"]), capsys.readouterr().err) == (130, "")


@pytest.mark.skipif(os.name != "posix", reason="It sends the server a signal.")
@pytest.mark.slow
def test_the_app_starts_among_the_users_own_modules_and_stops_quietly(tmp_path, capfd):
    for name in ("signal", "synthesis", "streamlit"):
        (tmp_path / f"{name}.py").write_text("open('ran', 'w')")
    mainlobe = (Path(sys.executable).with_name("mainlobe"), "--no-browser", "--port")
    with served(mainlobe, cwd=tmp_path) as (_, server):
        assert server.poll() is None
        server.send_signal(signal.SIGINT)
        server.wait(30)
    assert not (tmp_path / "ran").exists()
    assert "Traceback" not in capfd.readouterr().err
