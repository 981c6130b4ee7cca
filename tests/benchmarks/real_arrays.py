"""The largest coupled and curved arrays, each in a fresh process, with its peak resident memory.

Memory is read from /proc, which makes this a Linux benchmark.
"""

import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

from synthesis import load
from synthesis.arrays.directions import grid_of_directions
from tests.designs import design, grid

_RUN = """
import sys, time
import synthesis
from synthesis.files.exports import FORMATS
start = time.perf_counter()
result = synthesis.solve(synthesis.load(sys.argv[1]))
seconds = time.perf_counter() - start
open(sys.argv[1] + ".saved", "wb").write(FORMATS["design"].content(result))
# getrusage would give the peak of the process that started this one.
peak = int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0]) / 1000
print(f"{seconds:.1f} s, {peak:.0f} MB, {result.metrics.directivity_dbi:.2f} dBi")
"""


def write_export(path, nx=16, ny=16):
    """Cosine elements on a 2° grid, with one origin."""
    toward, index = grid_of_directions(91, 180, 180).reshape(-1, 3), ["Source Name File Name X Y Z"]
    phi = np.tile(np.radians(np.arange(0, 360, 2)), 91)
    element = np.column_stack([np.cos(phi), -np.sin(phi)]) * 13 * toward[:, 2:].clip(0)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for port, (y, x) in enumerate(0.5 * np.indices((ny, nx)).reshape(2, -1).T):
            fields = element * np.exp(2j * np.pi * toward[:, :2] @ [x, y])[:, None]
            rows = (
                "%.6e %.6e %.6e %.6e\n" * len(fields) % tuple(fields.view(float).ravel().tolist())
            )
            archive.writestr(
                f"p{port}.ffd", f"0 180 91\n0 358 180\nFrequencies 1\nFrequency 299792458\n{rows}"
            )
            index.append(f"P{port} p{port} {x} {y} 0")
        archive.writestr("eep.txt", "\n".join(index))


def embedded(nx, ny):
    """The design that such an export loads as."""
    with tempfile.TemporaryDirectory() as folder:
        write_export(Path(folder, "export.zip"), nx, ny)
        sections = {"element": {"kind": "embedded", "file": "export.zip"}}
        path = Path(folder, "design.json")
        path.write_text(
            json.dumps(design({"kind": "custom", "file": "export.zip"}, sections=sections))
        )
        return load(path)


def main():
    wire, cosine = {"element": {"kind": "wire", "height": 0.25}}, {"element": {"kind": "cosine"}}
    export = {"element": {"kind": "embedded", "file": "export.zip"}}
    cylinder = {"kind": "cylinder", "n": 30, "rows": 10, "radius": 8}
    designs = {
        "16 × 16 wires": design(grid(16), "chebyshev", sll_db=-30, theta=30, sections=wire),
        "The same, repaired": design(
            grid(16), "chebyshev", sll_db=-30, repair=True, theta=30, sections=wire
        ),
        "An export of 256 ports on a 2° grid, from its zip": design(
            {"kind": "custom", "file": "export.zip"}, sections=export
        ),
        "The same, from its saved design": None,
        "min_sidelobe on a cylinder of 300": design(
            cylinder, "min_sidelobe", half_width_deg=15, sections=cosine
        ),
    }
    with tempfile.TemporaryDirectory() as folder:
        write_export(Path(folder, "export.zip"))
        path = Path(folder, "design.json")
        for name, own in designs.items():
            path.write_text(json.dumps(own)) if own else Path(f"{path}.saved").replace(path)
            print(f"  {name}: ", end="", flush=True)
            subprocess.run([sys.executable, "-c", _RUN, path], check=True)
