"""Each stated limit is refused in a sentence, by a process that may use 2 GB at most."""

import io
import json
import os
import subprocess
import sys
import zipfile

import pytest

from tests.designs import design, grid, line, scattered

resource = pytest.importorskip("resource")


def cap_memory():
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))


def zip_bomb():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 60_000_000)
    return packed.getvalue()


FROM_FILE = design({"kind": "custom", "file": "data", "unit": "wavelengths"})
CASES = {
    "a billion elements": (design(line(10**9)), "array.n"),
    "a billion by a billion": (design(grid(10**9)), "array.nx"),
    "a billion scattered": (design(scattered(10**9)), "array.n"),
    "a billion in a ring": (
        design({"kind": "rings", "counts": [10**9], "radii": [1]}),
        "array.counts",
    ),
    "a billion wavelengths": (design(line(2, 1e9)), "array.spacing"),
    "a billion wavelengths of positions": (
        design({"kind": "custom", "positions": [[0, 0], [1e9, 0]]}),
        "array.positions",
    ),
    "a wide plane to optimise": (
        design(grid(4, spacing=50), "min_sidelobe", half_width_deg=5),
        "aperture",
    ),
    "too many to optimise": (design(grid(128), "superdirective"), "2048"),
    "a billion trials": (
        design(line(4), sections={"hardware": {"trials": 10**9}}),
        "hardware.trials",
    ),
    "NaN": (design(line(4, float("nan"))), "array.spacing"),
    "deep nesting": ("[" * 1_000_000, "nests"),
    "an empty file": ("", "empty"),
    "a huge file": (FROM_FILE, "50 MB", lambda: b"0" * 50_000_001),
    "a million positions": (FROM_FILE, "limit|more than", lambda: b"0.5,1.5\n" * 1_000_000),
    "a row of millions": (FROM_FILE, "limit|more than", lambda: b"0.5," * 10_000_000),
    "a zip bomb": (FROM_FILE, "unpacks", zip_bomb),
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
@pytest.mark.slow
def test_a_limit_is_refused_under_a_memory_cap(case, tmp_path):
    content, words, *data = case
    (tmp_path / "d.json").write_text(content if isinstance(content, str) else json.dumps(content))
    for make in data:
        (tmp_path / "data").write_bytes(make())
    command = [sys.executable, "-m", "synthesis", "solve", tmp_path / "d.json"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(
        command, capture_output=True, text=True, preexec_fn=cap_memory, env=environment
    )
    assert run.returncode == 2, run.stderr
    assert any(word in run.stderr for word in words.split("|"))
    assert "Traceback" not in run.stderr
