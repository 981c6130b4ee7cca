"""A solver's export, written from a closed form: short crossed dipoles, right-handed toward +z, each
of which also drives its neighbours a little."""

import io
import json
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import numpy as np

from synthesis import load

HERTZ = 2.99792458e9
WAVELENGTH = 0.1
PLACES = np.array([[1.7 + 0.5 * k, -2.2, 0] for k in range(6)]) * WAVELENGTH
MIXING = 0.8 * np.eye(6) + 0.06j * np.eye(6, k=1) + 0.04 * np.eye(6, k=-1)
SCATTERING = 0.2 * np.eye(6) + 0.1j * np.eye(6, k=1) - 0.05 * np.eye(6, k=-2)


def volts(theta, phi, watts=1.0):
    """Eθ and Eφ of each port, about the origin. A lone dipole pair has a gain of 1.5."""
    toward = np.column_stack(
        [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    )
    element = np.column_stack([np.cos(theta), -1j + 0 * theta]) * np.exp(-1j * phi)[:, None]
    ports = np.exp(2j * np.pi * toward @ PLACES.T / WAVELENGTH) @ MIXING
    return np.sqrt(0.75 * 59.9585 * watts) * ports.T[:, :, None] * element, toward


def rows(table):
    return "".join(" ".join(f"{value:.6e}" for value in row) + "\n" for row in table)


def ffd_files(*, own_origin=True, theta=(0, 180, 31), phi=(-180, 180, 37), watts=1.0):
    angles = np.meshgrid(np.linspace(*theta), np.linspace(*phi), indexing="ij")
    fields, toward = volts(*np.radians(angles).reshape(2, -1), watts)
    if own_origin:
        fields *= np.exp(-2j * np.pi * PLACES @ toward.T / WAVELENGTH)[:, :, None]
    head = f"{' '.join(map(str, theta))}\n{' '.join(map(str, phi))}\nFrequencies 1\nFrequency {HERTZ}\n"
    return {f"port_{k + 7}.ffd": head + rows(own.view(float)) for k, own in enumerate(fields)}


def ffs_files():
    phi, theta = np.meshgrid(np.arange(0, 361, 6.0), np.arange(0, 181, 6.0), indexing="ij")
    fields, _ = volts(np.radians(theta.ravel()), np.radians(phi.ravel()), 0.5)
    head = (
        "// CST Farfield Source File\n3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 "
        f"0\n.32\n.47\n0.5\n{HERTZ}\n61 31\n"
    )
    return {
        f"source_(f=3)_[{k + 7}].ffs": head
        + rows(np.column_stack([phi.ravel(), theta.ravel(), own.view(float)]))
        for k, own in enumerate(fields)
    }


def touchstone(order=range(6)):
    names = "".join(f"! Port[{k + 1}] = P{port}:1\n" for k, port in enumerate(order))
    return f"# Hz S RI R 50\n{names}{HERTZ} " + rows(
        SCATTERING[np.ix_(order, order)].copy().view(float)
    )


def eep(places=PLACES):
    listed = (f"P{k}:1 port_{k + 7} {x} {y} {z}\n" for k, (x, y, z) in enumerate(places))
    return "Source Name   File Name  X Y Z\n" + "".join(listed)


def metadata(watts=1.0, kind="json"):
    ports = {
        f"P{k}:1": {
            "file_name": f"port_{k + 7}.ffd",
            "location": list(map(str, place)),
            "incident_power": {str(HERTZ): watts},
        }
        for k, place in enumerate(PLACES)
    }
    if kind == "json":
        return json.dumps({"element_pattern": ports, "touchstone_file": "array.s6p"})
    sources = "".join(
        f"<Source name='{name}'><Filename>{port['file_name']} </Filename><ReferenceLocation>"
        f"{','.join(port['location'])}</ReferenceLocation><PowerInfo><Power Freq='{HERTZ / 1e9}GHz'>"
        f"<IncidentPower>{watts} </IncidentPower></Power></PowerInfo></Source>"
        for name, port in ports.items()
    )
    network = "<TouchstoneInfo><Filename>array.s6p </Filename></TouchstoneInfo>"
    return f"<Metadata><ElementPatterns>{sources}</ElementPatterns>{network}</Metadata>"


def hfss_export():
    return ffd_files(watts=0.01) | {
        "index.json": metadata(0.01),
        "array.s6p": touchstone([3, 0, 5, 1, 2, 4]),
    }


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(f"export/{name}", text)
    return packed.getvalue()


@cache
def export_sections():
    """The array, element and frequency of a design on HFSS's export."""
    sections = {
        "array": {"kind": "custom", "file": "export.zip"},
        "element": {"kind": "embedded", "file": "export.zip"},
        "frequency_hz": HERTZ,
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "export.zip").write_bytes(zipped(hfss_export()))
        request = {"format": 1, "method": {"kind": "uniform"}} | sections
        Path(folder, "design.json").write_text(json.dumps(request))
        return {
            key: value
            for key, value in load(Path(folder, "design.json")).items()
            if key in sections
        }
