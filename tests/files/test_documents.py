import base64
import json
import zlib

import numpy as np
import pytest

from synthesis import DesignError, solve
from synthesis.files.documents import checked, comparison_document, document_text, read_json
from synthesis.files.links import decode_link, encode_link
from synthesis.files.source import Source
from tests.designs import design, line

DESIGN = design(line(8), "chebyshev", sll_db=-30, sections={"name": "Ω <b>"})


def token(content):
    return base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")


def test_a_comparison_survives_its_link_and_its_file():
    document = checked(comparison_document(DESIGN, ["omla"], [DESIGN], ["Ω <b>"]))
    assert decode_link(encode_link(document)) == document
    assert read_json(Source("", document_text(document).encode())) == document


def test_a_link_of_format_1_keeps_opening():
    stored = (
        "eJxNzMEKwjAQhOF3mfMqFRFkX6Zsm9UNpmnZBKGUvHtb8OBtDt_8G16zT1LBN4K4ywre8Ik5gJFiVnEQ"
        "MvhJKIuMMb_B3fXRCJNWm8MfH02HtZh-j0dJqQ8D-HLvDlqqqp-ymlbpg54RwmLxt1vbAcdhK_8"
    )
    assert solve(decode_link(stored)).metrics.sll_db == pytest.approx(-30)


def test_a_design_too_large_for_a_link_gets_none():
    positions = np.random.default_rng(0).random((2000, 2)).tolist()
    assert encode_link(design({"kind": "custom", "positions": positions})) is None


@pytest.mark.parametrize(
    ("damaged", "message"),
    [
        (encode_link(DESIGN)[:-9], "cut short"),
        ("!!é", "damaged"),
        ("A" * 9000, "longer"),
        (token(b" " * 5_000_000), "unpacks"),
        (token(b"[" * 5000), "nests"),
        (token(b"[1]"), "one object"),
        (token(b'{"format": 1, "format": 1}'), "twice"),
        (token(b'{"format": 1, "comparison": []}'), "comparison"),
        (token(json.dumps(design(line(float("nan")))).encode()), "array.n"),
        (
            token(json.dumps(design({"kind": "custom", "file": "layout.csv"})).encode()),
            "array.file",
        ),
    ],
)
def test_a_bad_link_gets_a_sentence(damaged, message):
    with pytest.raises(DesignError, match=message):
        decode_link(damaged)


TYPED = """{"format": 1, "name": "a, ] // #1",
"array": {"kind": "linear", "n": 8}, "method": {"kind": "uniform"}}"""


@pytest.mark.parametrize(
    ("plain", "typed"),
    [
        ("8}", "8,\n}"),
        ("1,", "1, // the only one\n"),
        ("8}", '8, /* or "9" */ }'),
        ("{", "# mine\n{"),
    ],
)
def test_comments_and_trailing_commas_are_read(plain, typed):
    assert read_json(Source("", TYPED.replace(plain, typed, 1).encode())) == json.loads(TYPED)


@pytest.mark.parametrize(
    ("plain", "typed", "cause"),
    [
        ('"linear"', '"LINEAR"', "array.kind.*lower case"),
        ('"n"', '"N"', "array.N.*lower case"),
        (": 1,", ': "1",', "format.*quotes"),
        (": 8", ': "8"', "array.n.*quotes"),
        ('"linear"', "'linear'", "double quotes"),
        ('"linear"', "“linear”", "double quotes"),
        ('"n"', "n", "key goes in double quotes"),
        (": 8", ": None", "null"),
    ],
)
def test_a_slip_of_typing_is_named(plain, typed, cause):
    with pytest.raises(DesignError, match=cause):
        checked(read_json(Source("", TYPED.replace(plain, typed).encode())))
