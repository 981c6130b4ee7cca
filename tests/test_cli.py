import json
import subprocess
import sys

import pytest

from synthesis.cli import main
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
