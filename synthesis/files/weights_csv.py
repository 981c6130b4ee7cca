"""Weights as CSV."""

import numpy as np

from synthesis.design.result import Result


def weights_csv(result: Result) -> str:
    columns = [*result.positions.T, np.abs(result.weights), np.angle(result.weights, deg=True)]
    rows = [",".join(f"{value:.15g}" for value in row) for row in zip(*columns, strict=True)]
    return "\n".join(["x (wavelengths),y (wavelengths),amplitude,phase (deg)", *rows, ""])
