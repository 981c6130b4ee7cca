"""Exports of uncoupled radiators in any places and attitudes, in each solver's format.

The wavelength is 1 m. A port is a short dipole with a complex moment, times a cardioid if it faces a way.
"""

import json

import numpy as np

from synthesis import load
from tests.designs import design
from tests.files.exports_of_solvers import rows

HERTZ = 299_792_458.0
THETA, PHI = np.linspace(0, 180, 25), np.linspace(0, 360, 37)


def volts(moment, theta, phi, *, place=(0, 0, 0), facing=None, watts=1.0):
    """Eθ and Eφ of a lossless, matched port, about the origin. Angles are in degrees."""
    t, p = np.radians([theta, phi])
    toward = np.column_stack([np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)])
    along_theta = np.column_stack([np.cos(t) * np.cos(p), np.cos(t) * np.sin(p), -np.sin(t)])
    along_phi = np.column_stack([-np.sin(p), np.cos(p), 0 * p])
    field = np.column_stack([along_theta @ moment, along_phi @ moment]) / np.linalg.norm(moment)
    scale = np.sqrt(1.5 * 59.9585 * watts) * np.exp(2j * np.pi * toward @ place)
    if facing is not None:  # at right angles to the moment, the cardioid's mean power is 1.4
        scale = scale * (1 + toward @ facing) / np.sqrt(1.4)
    return field * scale[:, None]


def _angles():
    phi, theta = np.meshgrid(PHI, THETA, indexing="ij")
    return theta.ravel(), phi.ravel()


def ffs(moment, *, place=(0, 0, 0), origin=(0, 0, 0), powers=(-1, -1, 1), scale=1.0, **keys):
    theta, phi = _angles()
    field = scale * volts(moment, theta, phi, place=np.subtract(place, origin), **keys)
    head = ["// CST Farfield Source File", "3.0", "Farfield", "1", " ".join(map(str, origin))]
    head += ["0 0 1", "1 0 0", *map(str, powers), str(HERTZ), f"{len(PHI)} {len(THETA)}", ""]
    return "\n".join(head) + rows(np.column_stack([phi, theta, field.view(float)]))


def cst_text(moment, components=("Theta", "Phi"), total="V   )[V", **keys):
    theta, phi = _angles()
    first, second = volts(moment, theta, phi, watts=0.5, **keys).T
    cos, sin = np.cos(np.radians(phi)), np.sin(np.radians(phi))
    if components[0] == "Left":
        first, second = (first - 1j * second) / 2**0.5, (first + 1j * second) / 2**0.5
    if components[0] == "Horiz":
        first, second = first * cos - second * sin, first * sin + second * cos
    sizes = [np.hypot(abs(first), abs(second)), abs(first), abs(second)]
    if total.startswith("Grlz"):
        sizes = [10 * np.log10(size**2 / (59.9585 * 0.5) + 1e-20) for size in sizes]
    unit = total.partition("[")[2]
    titles = "".join(f"Abs({name})[{unit}]  Phase({name})[deg.]  " for name in components)
    phases = np.angle([first, second], deg=True)
    table = np.column_stack([theta, phi, *sizes[:2], phases[0], sizes[2], phases[1]])
    return f"Theta [deg.]  Phi   [deg.]  Abs({total}]  {titles}\n{'-' * 90}\n{rows(table)}"


def ffe(moment, **keys):
    theta, phi = _angles()
    field = volts(moment, theta, phi, watts=0.0025, **keys)
    titles = '"Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)"'
    head = f"##File Type: Far field\n#Request Name: All\n#Frequency: {HERTZ}\n# {titles}\n"
    return head + rows(np.column_stack([theta, phi, field.view(float)]))


def loaded(folder, files, places, *, element=None, **sections):
    """The design of these files' ports at these places. A Touchstone file among them is named too."""
    for name, text in files.items():
        (folder / name).write_text(text)
    networks = [name for name in files if name.endswith("p")]
    keys = {"files": [name for name in files if name not in networks]}
    keys |= {"touchstone": networks[0]} if networks else {}
    request = design({"kind": "custom", "positions": np.array(places, float).tolist()})
    request |= {"element": {"kind": "embedded", **keys, **(element or {})}, "frequency_hz": HERTZ}
    (folder / "design.json").write_text(json.dumps(request | sections))
    return load(folder / "design.json")
