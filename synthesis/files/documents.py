"""The JSON documents that users keep: a design, or a comparison of designs."""

import json
import re
from typing import Any

from synthesis import limits
from synthesis.design.schema import FORMAT, check_format, parse
from synthesis.errors import DesignError
from synthesis.files.source import Source
from synthesis.methods import METHODS
from synthesis.quantities import Json

MOST_DESIGNS = 8

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_COMMENT = re.compile(rf"{_STRING.pattern}|(?://|#)[^\n]*+|/\*.*?(?:\*/|\Z)", re.DOTALL)
_TRAILING_COMMA = re.compile(rf"{_STRING.pattern}|,(?=\s*+[]}}])", re.DOTALL)
_SLIPS = {
    "['‘’“”„]": 'Names and text go in straight double quotes (").',
    "(True|False|None)\\b": "Write true, false or null, in lower case.",
    "[−–]": "Write a minus as a plain hyphen (-).",
    r"[+.]\d": "A number begins with a digit or a minus: write 0.5, not .5 or +0.5.",
    r"\w+\s*:": "A key goes in double quotes.",
}


def read_json(source: Source) -> Json:
    """A JSON object, refused before parsing if it nests too deeply.

    It may have been typed, so comments and trailing commas are let through.
    """
    text = _strict(source.decoded())
    depth, brackets = 0, re.sub(r"[^][{}]+", "", _STRING.sub("", text))
    if len(brackets) + text.count(",") > limits.TABLE_CELLS:
        raise source.fault(f"the JSON holds more than {limits.TABLE_CELLS} values.")
    for bracket in brackets:
        if (depth := depth + (1 if bracket in "[{" else -1)) > limits.NESTING:
            raise source.fault(f"the JSON nests more than {limits.NESTING} levels deep.")

    def once_each(pairs: list[tuple[str, Any]]) -> Json:
        found: Json = {}
        for key, value in pairs:
            if key in found:
                raise source.fault(f"the key {key[:50]!r} occurs twice in one object.")
            found[key] = value
        return found

    try:
        document = json.loads(text, object_pairs_hook=once_each)
    except DesignError:
        raise
    except ValueError as error:
        raise source.fault(f"this is not valid JSON: {str(error)[:120]}.{_slip(error)}") from None
    if not isinstance(document, dict):
        raise source.fault("the JSON must be one object.")
    return document


def _strict(text: str) -> str:
    """Comments and trailing commas as spaces, so that a fault keeps its line and column."""

    def blank(match: re.Match[str]) -> str:
        return match[0] if match[0][0] == '"' else re.sub(r"[^\n]", " ", match[0])

    return _TRAILING_COMMA.sub(blank, _COMMENT.sub(blank, text))


def _slip(error: ValueError) -> str:
    """The usual slip of typing that lies at a parser's fault, if it is one."""
    here = error.doc[error.pos : error.pos + 40] if isinstance(error, json.JSONDecodeError) else ""
    return next((f" {advice}" for mark, advice in _SLIPS.items() if re.match(mark, here)), "")


def document_text(document: Json) -> str:
    """Indented down to the keys of each section, with long lists kept on one line."""

    def written(value: object, depth: int) -> str:
        if not isinstance(value, dict) or not value or depth == 2:
            return json.dumps(value, ensure_ascii=False)
        pad = "  " * depth
        items = (
            f"{pad}  {json.dumps(key)}: {written(part, depth + 1)}" for key, part in value.items()
        )
        return "{\n" + ",\n".join(items) + f"\n{pad}}}"

    return written(document, 0) + "\n"


def comparison_document(
    shared: Json, methods: list[str], designs: list[Json], hidden: list[str], **optional: object
) -> Json:
    """``shared`` is a design that holds the methods' common line and level. ``methods`` are the
    kinds that are drawn, and ``hidden`` the names of the own designs that are not. The
    ``optional`` keys, ``match`` and ``envelopes``, are written only where they are set."""
    return {
        "format": FORMAT,
        "comparison": {"shared": shared, "methods": methods, "designs": designs, "hidden": hidden}
        | {key: value for key, value in optional.items() if value},
    }


def checked(document: Json) -> Json:
    """A design or a comparison, validated and with its defaults written out."""
    if "comparison" not in document:
        return parse(document).to_dict()
    check_format(document)
    body = document["comparison"]
    lists = ("methods", "designs", "hidden")
    if (
        not isinstance(body, dict)
        or set(body) - {"match", "envelopes"} != {"shared", *lists}
        or not all(isinstance(body[key], list) for key in lists)
    ):
        raise DesignError(
            "comparison", "must hold shared, and the lists methods, designs and hidden."
        )
    if len(body["designs"]) > MOST_DESIGNS:
        raise DesignError("comparison.designs", f"holds up to {MOST_DESIGNS} designs.")
    if not all(isinstance(name, str) for name in body["methods"] + body["hidden"]) or not set(
        body["methods"]
    ) <= set(METHODS):
        raise DesignError(
            "comparison.methods", "must list the kinds of methods, as hidden lists names."
        )
    shared, *designs = (parse(design).to_dict() for design in (body["shared"], *body["designs"]))
    if (
        not isinstance(shared["array"].get("n"), int)
        or "spacing" not in shared["array"]
        or "sll_db" not in shared["method"]
    ):
        raise DesignError("comparison.shared", "must be a line with a count and a level.")
    names = [design.get("name") for design in designs]
    if not all(names) or len(set(names)) < len(names):
        raise DesignError("comparison.designs", "each needs a name of its own.")
    match, envelopes = body.get("match"), body.get("envelopes", False)
    if match not in (
        None,
        *({"design": name, "by": by} for name in names for by in ("level", "beamwidth")),
    ):
        raise DesignError(
            "comparison.match",
            'must hold "design", the name of one, and "by", "level" or "beamwidth".',
        )
    if not isinstance(envelopes, bool):
        raise DesignError("comparison.envelopes", "must be true or false.")
    methods = list(dict.fromkeys(body["methods"]))
    return comparison_document(
        shared, methods, designs, body["hidden"], match=match, envelopes=envelopes
    )


def is_bulky(document: Json) -> bool:
    """Whether it holds an export that is too large to be written out on the off chance."""
    designs = document["comparison"]["designs"] if "comparison" in document else [document]
    return (
        sum(len(design.get("element", {}).get("fields", "")) for design in designs)
        > limits.LINK_UNPACKED_BYTES
    )
