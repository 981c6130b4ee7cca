"""Numbers as people and programs write them."""

import math
import re
from collections.abc import Iterable

from synthesis.files.source import Source

_CELL = re.compile(r"([+-]?[.,]?\d[\d.,]{0,400}(?:[eEdD][+-]?\d{1,4})?) ?([A-Za-z°λ]{0,12})")


_DIGITS = r"[.,]?\d[\d.,]{0,400}(?:[eE][+-]?\d{1,4})?"


_COMPLEX = re.compile(
    rf"\(?(?:(?P<real>[+-]?{_DIGITS}) *(?=[+-]))?(?P<sign>[+-]?) *"
    rf"(?:(?P<before>{_DIGITS}) ?\*?[ijIJ]|[ijIJ]\*?(?P<after>{_DIGITS}))\)?"
)


_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}


_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def split_number(cell: str) -> tuple[str, str] | None:
    """A cell's digits and the unit glued to them, or None if it is not a number."""
    match = _CELL.fullmatch(cell)
    return (match[1], match[2].lower()) if match else None


def split_complex(cell: str) -> tuple[str, str] | None:
    """The digits of both parts of a number such as ``0.5-0.5i``, or None if it has no imaginary part.

    >>> split_complex("0.5 - 2e-1i"), split_complex("(1+j2)"), split_complex("3")
    (('0.5', '-2e-1'), ('1', '+2'), None)
    """
    match = _COMPLEX.fullmatch(cell)
    return match and (match["real"] or "0", match["sign"] + (match["before"] or match["after"]))


def hertz_per(source: Source, unit: str) -> float:
    """The size of a unit of frequency, in any case."""
    if unit.lower() not in _HERTZ:
        raise source.fault(
            f"{unit[:20]!r} is not a unit of frequency. Use Hz, kHz, MHz, GHz or THz."
        )
    return _HERTZ[unit.lower()]


def decimal_mark(source: Source, digits: Iterable[str], *, comma_likely: bool) -> str:
    """Whether a file writes 0.5 or 0,5. ``1,234`` alone could be either, and prompts a question."""
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}
    for number in digits:
        if marks := [mark for mark in ".," if mark in number]:
            last = max(marks, key=number.rindex)
            if number.count(last) > 1:
                sure.setdefault(".,".replace(last, ""), number)
            else:
                (unsure if _GROUPED[last].fullmatch(number) else sure).setdefault(last, number)
    if len(sure) > 1:
        raise source.fault(
            f"both {sure['.']} and {sure[',']} occur. Use one decimal mark throughout."
        )
    if sure:
        return next(iter(sure))
    if "," not in unsure:
        return "."
    if comma_likely and "." not in unsure:
        return ","
    doubt = f"In {unsure[',']}, the comma could be a decimal mark or could group thousands."
    return source.ask("decimal", doubt, {",": "decimal comma", ".": "decimal point"})


def to_float(digits: str, mark: str) -> float | None:
    """None unless the digits are one finite number with that decimal mark."""
    whole, _, fraction = digits.partition(mark)
    group = "," if mark == "." else "."
    if group in whole and not _GROUPED[group].fullmatch(whole):
        return None
    try:
        value = float(
            (whole.replace(group, "") + ("." + fraction if mark in digits else ""))
            .lower()
            .replace("d", "e")
        )
    except ValueError:
        return None
    return value if math.isfinite(value) and abs(value) < 1e100 else None
