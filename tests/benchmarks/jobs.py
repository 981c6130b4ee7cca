"""Whole jobs, against the first release, which is unpacked from git beside this checkout."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from synthesis import solve
from synthesis.arrays.directions import sunflower
from tests.benchmarks.real_arrays import embedded
from tests.benchmarks.timing import report, typical_seconds
from tests.designs import design, grid, scattered

RELEASE, ROOT = "7d98099", Path(__file__).parents[2]

PANEL = design(
    grid(8, spacing=0.467),
    "chebyshev",
    sll_db=-25,
    sections={
        "frequency_hz": 28e9,
        "element": {"kind": "cosine"},
        "require": {"sll_db": -18, "directivity_dbi": 19, "scan_deg": 50, "bandwidth": 0.06},
        "hardware": {
            "attenuator_step_db": 0.5,
            "phase_bits": 6,
            "amplitude_error_db": 0.5,
            "phase_error_deg": 5,
        },
    },
)

_RUN = """
import importlib, json, sys, time
import scipy.ndimage, scipy.optimize, scipy.spatial, scipy.special, piqp
import synthesis
from synthesis.design.schema import parse
from synthesis.figures.report import report_html
folder = "review" if importlib.util.find_spec("synthesis.review") else "studies"
proposals = importlib.import_module(f"synthesis.{folder}.proposals").proposals
design, start = json.load(sys.stdin), time.perf_counter()
%s
print(time.perf_counter() - start)
"""


def tabulated_element(rows, columns):
    """A patch's pattern, a little wider in one plane."""
    theta, phi = np.linspace(0, 180, rows), np.linspace(0, 360, columns, endpoint=False)
    exponent = 2 + 0.5 * np.cos(2 * np.radians(phi))
    power = np.cos(np.radians(theta))[:, None].clip(0) ** exponent + 1e-3
    return {
        "kind": "file",
        "theta_deg": theta.tolist(),
        "phi_deg": phi.tolist(),
        "power": (power / power.max()).round(6).tolist(),
    }


def station():
    """As many elements as a radio telescope's station has, over 27 wavelengths."""
    array = {"kind": "custom", "positions": (13.3 * sunflower(2587)).tolist()}
    return design(array, theta=20, sections={"element": tabulated_element(91, 60)})


def seconds(folder, code, request):
    run = subprocess.run(
        [sys.executable, "-c", _RUN % code],
        cwd=folder,
        input=json.dumps(request),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return float(run.stdout)


def embedded_against_ideal():
    def timed(request):
        method = {"kind": "min_sidelobe"}
        held = [solve(request | {"method": method | {"half_width_deg": 24}})]
        return typical_seconds(
            lambda k: held.append(
                solve(request | {"method": method | {"half_width_deg": 25 + k / 10}})
            )
        )

    ideal = design(scattered(64, 5), theta=20)
    report(
        "min_sidelobe: 64 ideal elements against 64 embedded", timed(ideal), timed(embedded(4, 16))
    )


def main():
    jobs = {
        "The panel's report": ("report_html(synthesis.solve(design))", PANEL),
        "Design it for me": ("list(proposals(parse(design), square=True))", PANEL),
        "A tabulated element on 2,587 places": ("synthesis.solve(design)", station()),
    }
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", RELEASE, "synthesis"], cwd=ROOT, stdout=subprocess.PIPE, check=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        for label, job in jobs.items():
            report(label, seconds(ROOT, *job), seconds(folder, *job))
    embedded_against_ideal()
