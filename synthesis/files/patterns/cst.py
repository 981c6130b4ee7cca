"""CST far-field ASCII exports."""

import re

from synthesis.files.patterns.sphere import Samples
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import from_db, number_rows


def read_cst(source: Source) -> Samples:
    """The two components' powers are added, because the total column can be all zero."""
    lines = source.lines()
    at = next((i for i, (_, line) in enumerate(lines) if "abs(" in line.lower()), 0)
    # Titles contain spaces, so it is the closing brackets that part them.
    titles = [re.sub(r'[\s,;"]', "", title).lower() for title in lines[at][1].split("]")[:-1]]
    angles = [
        i for name in ("theta[", "phi[") for i, title in enumerate(titles) if title.startswith(name)
    ]
    sizes = [i for i, title in enumerate(titles) if title.startswith("abs(")]
    if len(angles) != 2 or not sizes:
        raise source.fault(f"row {lines[at][0]} must title Theta, Phi and Abs columns.")
    body = [
        (number, line)
        for number, line in lines[at + 1 :]
        if line.strip(" \t-,;") and line.lstrip()[0] != "#"
    ]
    values = number_rows(source, body, len(titles))

    total = titles[sizes[0]]
    is_field = bool(re.match(r"abs\([ehv]\)", total)) or "v/m" in total
    parts = values[sizes[1:3] if len(sizes) > 2 else sizes[:1]]
    power = from_db(parts) if "[db" in total else parts**2 if is_field else parts
    return Samples(values[angles[0]], values[angles[1]], power.sum(axis=0))
