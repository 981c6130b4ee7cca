"""The words and the unit of a column's title."""

import re
from typing import NamedTuple

from synthesis.quantities import METRES, WAVELENGTHS

UNITS = {
    **{
        name: name
        for name in (
            *METRES,
            "db",
            "deg",
            "rad",
            "v",
            "mv",
            "uv",
            "kv",
            "w",
            "mw",
            "uw",
            "kw",
            "ps",
            "ns",
        )
    },
    **{
        f"{prefix}{word}": f"{prefix[:1] if prefix != 'micro' else 'u'}m"
        for prefix in ("", "centi", "milli", "kilo", "micro")
        for word in ("meter", "meters", "metre", "metres")
    },
    **dict.fromkeys(("λ", "lambda", "lambdas", "wl", "wavelength", WAVELENGTHS), WAVELENGTHS),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("foot", "feet"), "ft"),
    **dict.fromkeys(("°", "degree", "degrees", "degs", "grad"), "deg"),
    **dict.fromkeys(("radian", "radians"), "rad"),
    **dict.fromkeys(("volt", "volts"), "v"),
    **dict.fromkeys(("watt", "watts"), "w"),
    **dict.fromkeys(("linear", "lin"), ""),
    **dict.fromkeys(("dbm", "dbw", "dbv", "dbuv", "dbi", "dbc"), "db"),
}
"""Every spelling of a unit, in lower case, and its short name."""


class Title(NamedTuple):
    """A column's title: as written, its words in lower case, and the unit that it names."""

    text: str
    words: tuple[str, ...]
    unit: str

    @classmethod
    def of(cls, text: str) -> "Title":
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200]).lower()
        words = re.findall(r"[^\W\d_]+|°", spaced)
        bracketed = re.search(r"[(\[]\s*([^\W\d_]+|°|\?)\.?\s*[)\]]\s*$", spaced)
        if bracketed:
            return cls(
                text,
                tuple(words[: -1 if bracketed[1] != "?" else None]),
                UNITS.get(bracketed[1], bracketed[1]),
            )
        if len(words) > 1 and words[-1] in UNITS:
            return cls(text, tuple(word for word in words[:-1] if word != "in"), UNITS[words[-1]])
        return cls(text, tuple(words), "")
