"""What the title of a pattern table's column says: an angle, a frequency, or a level and its cut."""

import re
from typing import Literal, NamedTuple

Scale = Literal["dB", "power", "field"]

_VALUE = r"[+-]?\d{1,20}(?:\.\d{0,20})?(?:e[+-]?\d\d?)?"
_SETTING = re.compile(r"([\w$]{1,60})='([^']{0,60})'")
_NAMED_PHI = re.compile(
    rf"(?:(?<![a-z])|(?<=gain)(?=phi[=\d]))(?:phi|φ|ϕ)[ _=:]{{0,3}}({_VALUE}) ?(?:deg(?:rees?)?|°)?"
)
_NAMED_FREQUENCY = re.compile(rf"({_VALUE}) ?([a-z]?hz)(?![a-z])")
_PLANES = {
    r"xz|xoz": "0",
    r"yz|yoz": "90",
    r"horizontal|azimuth|az": "horizontal",
    r"vertical|elevation|el": "vertical",
    r"e[ _-]?(?:plane|cut)": "e",
    r"h[ _-]?(?:plane|cut)": "h",
}
_ANGLES = {
    "theta": {"theta", "θ", "th"},
    "phi": {"phi", "φ", "ϕ"},
    "azimuth": {"azimuth", "az", "azi"},
    "elevation": {"elevation", "el", "elev"},
    "angle": {"angle", "angles", "ang", "deg", "degree", "degrees"},
    "freq": {"freq", "frequency", "f"},
}
_FILLERS = {"angle", "deg", "degs", "degree", "degrees", "rad", "radians", "in"}
_POWERS = r"gain|directivit|(?<![a-z])dir(?:total|theta|phi|[lr]hcp|l3[xy]|[xyz])?(?![a-z])|power"
_FIELDS = r"(?<![a-z])re(?:total|theta|phi|[lr]hcp|l3[xy]|[xyz])(?![a-z])|field|v/m"
_LEVELS = r"(?<![a-z])(?:db[a-z]{0,3}|level|amplitude|amp|magnitude|mag|pattern)(?![a-z])"
_DECIBELS = r"(?<![a-z])db[a-z]{0,3}(?![a-z])"
_NO_LEVEL = r"phase|axial|(?<![a-z])(?:c?ang(?:_\w{3})?|re|im|arg)\(|error|vswr|peak|max\(|min\("
_WRAPPER = re.compile(r"(db10|db20|db|mag|abs|10\*log|20\*log)?(normalize)?\(")


class Trace(NamedTuple):
    """A column of levels. ``quantity`` is its name without its cut or a trace's number.

    ``scale`` is None where the title does not say. A level in dB is ``decade`` for each tenfold
    of the power. ``settings`` are the variables that the title fixes, as written.
    """

    quantity: str
    scale: Scale | None
    decade: float
    settings: dict[str, str]
    is_report: bool


def swept_role(title: str) -> str | None:
    """Which angle a column holds, or ``freq``. A name that only ends like one is none."""
    if re.search(_DECIBELS, title[:200].lower()):
        return None
    name = re.sub(r"[(\[][^)\]]{0,20}[)\]]|/.*", " ", title[:200].lower())
    words = [word for word in re.findall(r"[^\W_]+", name) if not re.fullmatch(r"[a-z]?hz", word)]
    words = [word for word in words if word not in _FILLERS] or words[:1]
    return next(
        (role for role, names in _ANGLES.items() if len(words) == 1 and words[0] in names), None
    )


def frequency_unit(title: str) -> str:
    found = re.search(r"(?<![a-z])[a-z]?hz", title.lower())
    return found[0] if found else ""


def split_setting(text: str) -> tuple[float, str] | None:
    """The value and unit of a setting such as ``10GHz``."""
    found = re.fullmatch(rf"({_VALUE}) ?([a-z°]*)", text)
    return found and (float(found[1]), found[2])


def trace_of(title: str, *, surely: bool = False) -> Trace | None:
    """None unless the title names a level, or the user has said that it ``surely`` is one."""
    text = title[:2000].lower()
    settings = dict(_SETTING.findall(text))
    name = _SETTING.sub(" ", text)[:200]
    if found := _NAMED_PHI.search(name):
        settings, name = {"phi": found[1]} | settings, name.replace(found[0], " ")
    if found := _NAMED_FREQUENCY.search(name):
        settings, name = {"freq": found[1] + found[2]} | settings, name.replace(found[0], " ")
    for words, phi in _PLANES.items():
        if found := re.search(rf"(?<![a-z])(?:{words})(?![a-z]|[ _-]?pol)", name):
            settings, name = {"phi": phi} | settings, name[: found.start()] + name[found.end() :]
    is_field, is_power = re.search(_FIELDS, name), re.search(_POWERS, name)
    names_cut = "phi" in settings and not re.sub(r"[\W_]|cut|plane", "", name)
    is_level = (is_field or is_power or names_cut or re.search(_LEVELS, name)) and not re.search(
        _NO_LEVEL, name
    )
    if not (is_level or surely):
        return None

    wrapper = _WRAPPER.match(name.strip())
    function = (wrapper and wrapper[1]) or ""
    is_report = bool(wrapper or "[]" in name or re.search(r"(gain|dir|re)total", name))
    in_db = "db" in function or "log" in function or re.search(_DECIBELS, name)
    # dB10 and dB20 are that many times the logarithm, whether of a power or of a field.
    factor = re.search(r"[12]0", function)
    decade = int(factor[0]) / (2 if is_field else 1) if factor else 10
    scale: Scale | None = "dB" if in_db else "field" if is_field else None
    if not scale and is_power and (is_report or "lin" in name):
        scale = "power"
    quantity = re.sub(
        r"(?<=[a-z)])_\d+|\[[^\]]*\]|\((db\w*|lin\w*)\)|\s-(?=\s|$)", " ", name
    ).split()
    return Trace(" ".join(quantity), scale, decade, settings, is_report)
