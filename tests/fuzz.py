"""Fuzz the file readers and the link decoder: ``python -m tests.fuzz [SECONDS] [SEED]``.

Valid files are mutated at random. Anything but a result or a ``DesignError`` is a fault, as is a
slow refusal. It runs outside CI, under a cap of 2 GB.
"""

import base64
import json
import random
import sys
import tempfile
import time
import traceback
import warnings
import zlib
from contextlib import suppress
from pathlib import Path

from synthesis import DesignError, solve
from synthesis.files.contents import sections_in
from synthesis.files.documents import comparison_document
from synthesis.files.embedded.bundle import unzipped
from synthesis.files.embedded.export import index_of, read_export
from synthesis.files.exports import FORMATS
from synthesis.files.links import decode_link
from synthesis.files.source import Question
from synthesis.papers import clustered_paper, convex_paper
from synthesis.review.example import EXAMPLE
from tests.designs import design, line, solved
from tests.files import dipole_exports, test_patterns, test_positions
from tests.files import exports_of_solvers as exports
from tests.files.reading import read

TOKENS = [
    *(bytes([byte]) for byte in b',;\t \n\r"#.-+e*0<[]{}(\x00\xff'),
    *(
        word.encode()
        for word in (
            "1e308",
            "1e-320",
            "nan",
            "inf",
            "9" * 400,
            "²",
            "٣",
            "mm",
            "dB",
            "W",
            "x",
            "\ufeff",
            "-1",
        )
    ),
]
VALUES = [
    None,
    True,
    -1,
    0,
    1,
    2.5,
    1e308,
    1e-320,
    10**30,
    "",
    "auto",
    "\ud800",
    [],
    {},
    [[]],
    [1, 2],
    {"kind": []},
]
SLOW_SECONDS = 5


def mutated(content, draw):
    content = bytearray(content)
    for _ in range(draw.choice([1, 1, 2, 5])):
        at = draw.randrange(1 + min(len(content), draw.choice([60, 300, 10**9])))
        size = draw.choice([0, 1, 1, 3, 30, 10**6])
        piece = content[at : at + size]
        content[at : at + size] = draw.choice(
            [b"", draw.choice(TOKENS), piece * 2, draw.choice(TOKENS) * draw.choice([2, 5000])]
        )
    return bytes(content)


def with_odd_value(value, draw):
    if isinstance(value, dict | list) and value and draw.random() < 0.9:
        key = draw.choice(list(value)) if isinstance(value, dict) else draw.randrange(len(value))
        value = value.copy()
        value[key] = with_odd_value(value[key], draw)
        return value
    return draw.choice(VALUES)


def read_and_solve(section, content, draw):
    answers = draw.choice([{}, {}, {"frequency_hz": 3e8, "heights": "keep"}]).copy()
    for _ in range(8):
        try:
            imported = read(section, content, **answers).section
            break
        except Question as question:
            answers[question.key] = draw.choice(list(question.choices))
    else:
        raise AssertionError("the questions never end")
    array = line(len(imported.get("amplitudes", "abc")))
    result = solve(design(array, sections={"frequency_hz": 3e8}) | {section: imported})
    json.dumps(result.to_dict(), allow_nan=False)


def read_export_and_solve(files, draw):
    """An export with one of its files, or its zip, mutated."""
    name = draw.choice(sorted(files, key=lambda name: name.endswith((".ffd", ".ffs", ".ffe")))[:4])
    content = exports.zipped(files | {name: mutated(files[name].encode(), draw)})
    bundle = unzipped(mutated(content[::-1], draw)[::-1] if draw.random() < 0.2 else content)
    answers = {"driven": 1, "frequency_hz": draw.choice([None, exports.HERTZ])}
    answers |= {"z0_ohm": draw.choice([None, None, 75])}
    sections = read_export(bundle, index_of(bundle), answers, lambda _: None).sections
    if draw.random() < 0.3:
        sections["element"] = with_odd_value(sections["element"], draw)
    steered = design(line(1), theta=draw.choice([0, 90, 170]), phi=draw.choice([0, 70]))
    json.dumps(solve(steered | sections).to_dict(), allow_nan=False)


def seeds():
    result = solved(line(5), "chebyshev", sll_db=-25, theta=20, sections={"frequency_hz": 1e9})
    kinds = ("csv", "xlsx", "hfss-modal", "hfss-terminal", "hfss-array", "cst", "beam-table")
    found = [("method", FORMATS[kind].content(result)) for kind in kinds]
    found += [("array", content) for content in test_positions.SAVED_AS.values()]
    found += [
        ("method", "amplitude,phase lag code,delay (ps),on\n1,3,5,1\n2,4,9,1\n,,,0\n"),
        ("method", "attenuation code,phi (deg)\n1,30\n2,40\n"),
        ("array", "x (m),y (m),z (m),nx,ny,nz\n0,0,0,0,0,1\n1,0,1,1,0,1\n2,1,0,1,0,0\n"),
        (
            "element",
            dipole_exports.cst_text([0, 1, 0])
            .replace("Theta [", "Elev. [")
            .replace("Phi   [", "Azim. ["),
        ),
    ]
    found += [("element", content) for content in test_patterns.FILES.values()]
    return [
        (section, content.encode() if isinstance(content, str) else content)
        for section, content in found
    ]


def main(seconds=60, seed=0):
    with suppress(ImportError):  # Windows has no such cap
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    warnings.simplefilter("error", RuntimeWarning)
    draw, files, faults, runs = random.Random(seed), seeds(), set(), 0
    documents = [EXAMPLE, *convex_paper.PRESETS.values(), *clustered_paper.PRESETS.values()]
    documents.append(
        comparison_document(design(line(8), "chebyshev", sll_db=20), ["omla"], [EXAMPLE], [])
    )
    coarse = exports.ffd_files(theta=(0, 180, 7), phi=(0, 360, 9)) | {
        "array.s6p": exports.touchstone()
    }
    indexes = {
        "i.json": exports.metadata(),
        "i.xml": exports.metadata(kind="xml"),
        "eep.txt": exports.eep(),
    }
    solvers = [exports.ffs_files(), *(coarse | {name: text} for name, text in indexes.items())]
    places = [(0, 0, 0), (0, 0, 0.5)]
    network = (
        "! Port[1] = a\n# Hz S RI R 75\n299792458 .1 0 .2 0 .2 0 .1 0\n2e8 .1 0 .2 0 .2 0 .1 0\n"
    )
    for suffix in ("ffs", "ffe", "txt"):
        write = {"ffs": dipole_exports.ffs, "ffe": dipole_exports.ffe}.get(
            suffix, dipole_exports.cst_text
        )
        ports = {f"{k}.{suffix}": write([0, 1, 0], place=place) for k, place in enumerate(places)}
        solvers.append(ports | {"s.s2p": network})
    documents.append(
        EXAMPLE | {"beams": [{"theta_deg": 5}], "element": {"kind": "wire", "height": 0.25}}
    )
    stop = time.monotonic() + seconds
    while (start := time.monotonic()) < stop:
        runs += 1
        section, content = draw.choice(files) if draw.random() < 0.7 else ("link", None)
        if content is None:
            content = json.dumps(with_odd_value(draw.choice(documents), draw)).encode()
        content = content if section == "link" and draw.random() < 0.7 else mutated(content, draw)
        fault = None
        try:
            if runs % 4 == 0:
                section, content = "export", f"seed {seed}, input {runs}".encode()
                read_export_and_solve(draw.choice(solvers), draw)
            elif section == "link":
                token = base64.urlsafe_b64encode(zlib.compress(content))
                decode_link(
                    (mutated(token, draw) if draw.random() < 0.1 else token).decode("latin-1")
                )
            else:
                with suppress(DesignError):
                    sections_in(content)
                read_and_solve(section, content, draw)
        except DesignError:
            fault = (
                f"a refusal took over {SLOW_SECONDS} s"
                if time.monotonic() > start + SLOW_SECONDS
                else None
            )
        except Exception as error:
            frames = [
                f
                for f in traceback.extract_tb(error.__traceback__)
                if "site-packages" not in f.filename
            ]
            fault = (
                f"{type(error).__name__} at {Path(frames[-1].filename).name}:{frames[-1].lineno}: "
                f"{str(error)[:60]}"
            )
        if fault and fault not in faults:
            faults.add(fault)
            with tempfile.NamedTemporaryFile(prefix=f"fuzz-{section}-", delete=False) as kept:
                kept.write(content)
            print(fault, kept.name, flush=True)
    print(f"{runs} inputs, {len(faults)} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
