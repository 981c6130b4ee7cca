"""Short ways to write a design, and a brute-force second opinion on its result."""

import numpy as np

from synthesis import solve


def line(n, spacing=0.5):
    return {"kind": "linear", "n": n, "spacing": spacing}


def grid(nx, ny=None, spacing=0.5, kind="rectangular"):
    return {"kind": kind, "nx": nx, "ny": ny or nx, "dx": spacing, "dy": spacing}


def scattered(n, side=3.0, seed=1):
    return {
        "kind": "random",
        "n": n,
        "width": side,
        "height": side,
        "min_spacing": 0.3,
        "seed": seed,
    }


def design(array, kind="uniform", *, theta=0, phi=0, sections=None, **method):
    steer = {"theta_deg": theta, "phi_deg": phi}
    return {"format": 1, "array": array, "method": {"kind": kind, **method}, "steer": steer} | (
        sections or {}
    )


def solved(*args, **keys):
    return solve(design(*args, **keys))


def waves(positions, u, v=0.0):
    """The steering matrix, straight from its definition."""
    return np.exp(
        2j * np.pi * (np.multiply.outer(u, positions[:, 0]) + np.multiply.outer(v, positions[:, 1]))
    )


def field(result, u, v=0.0):
    return np.abs(waves(result.positions, u, v) @ result.weights)


def sampled_sll_db(values):
    """The second highest local maximum of a finely sampled line, against the highest."""
    padded = np.pad(values, 1)
    tops = np.sort(values[(values > padded[:-2]) & (values >= padded[2:])])
    return 20 * np.log10(tops[-2] / tops[-1])


def known_metrics(result):
    return {name: value for name, value in vars(result.metrics).items() if value is not None}
