"""From bytes to text and numbers, however they were saved. Every reader starts here."""

import codecs
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from synthesis import limits
from synthesis.errors import DesignError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN = str.maketrans(
    dict.fromkeys("−‒–—‐‑－", "-")
    | dict.fromkeys("\xa0\u2009\u202f", " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\x1a")
    | dict.fromkeys("µμ", "u")
    | {"º": "°", "（": "(", "）": ")"}
)
_CELL = re.compile(r"([+-]?[.,]?\d[\d.,]{0,400}(?:[eEdD][+-]?\d{1,4})?) ?([A-Za-z°λ]{0,12})")
_DIGITS = r"[.,]?\d[\d.,]{0,400}(?:[eE][+-]?\d{1,4})?"
_COMPLEX = re.compile(
    rf"\(?(?:(?P<real>[+-]?{_DIGITS}) *(?=[+-]))?(?P<sign>[+-]?) *"
    rf"(?:(?P<before>{_DIGITS}) ?\*?[ijIJ]|[ijIJ]\*?(?P<after>{_DIGITS}))\)?"
)
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9, "thz": 1e12}
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


class Question(DesignError):
    """A file that can be read in more than one way. ``choices`` are the answers for ``key``."""

    def __init__(self, section: str, key: str, doubt: str, choices: Mapping[str, str]) -> None:
        answers = " or ".join(
            f'"{value}" ({meaning})' if meaning != value else f'"{value}"'
            for value, meaning in choices.items()
        )
        super().__init__(f"{section}.{key}", f"{doubt} Set it to {answers}.")
        self.key, self.doubt, self.choices = key, doubt, choices


@dataclass(frozen=True)
class Source:
    """A file's content, the section of the design that it is for, and any answers to questions."""

    section: str
    content: bytes
    answers: Mapping[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if len(self.content) > limits.FILE_BYTES:
            raise self.fault(f"the file is over the limit of {limits.FILE_BYTES / 1e6:g} MB.")

    def fault(self, problem: str) -> DesignError:
        return DesignError(f"{self.section}.file" if self.section else "file", problem)

    def ask(self, key: str, doubt: str, choices: Mapping[str, str]) -> str:
        """The answer that was given, or else the question."""
        answer = self.answers.get(key)
        answer = f"{answer:g}" if type(answer) in (int, float) and abs(answer) < 1e9 else answer  # type: ignore[arg-type]
        if isinstance(answer, str) and answer in choices:
            return answer
        raise Question(self.section, key, doubt, choices)

    def decoded(self) -> str:
        """By the byte-order mark; else UTF-16 by its zeros; else UTF-8; else Windows' code page."""
        content, head = self.content, self.content[:400]
        marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
        if not marked and head.count(0) > len(head) / 4:
            marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
        try:
            text = content.decode(marked or "utf-8")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace") if marked is None else "\0"
        if "\0" in text:
            raise self.fault("this is not a text file. Save it as CSV, plain text or xlsx.")
        if not text.strip("\ufeff \t\r\n"):
            raise self.fault("the file is empty.")
        return text

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(b"PK\x03\x04")

    def head(self) -> str:
        """The start of the text in lower case, by which a format is told."""
        return re.sub(r"\r+\n?", "\n", plain(self.decoded()[:20_000]).lower())

    def lines(self) -> list[tuple[int, str]]:
        """The lines that are not blank, with their numbers from 1 and in plain characters."""
        text = plain(self.decoded())
        if max(text.count("\n"), text.count("\r")) > limits.TABLE_CELLS // 2:
            raise self.fault(f"the file has more than {limits.TABLE_CELLS // 2} lines.")
        return [
            (number, line)
            for number, line in enumerate(re.split(r"\r*\n|\r", text), 1)
            if line.strip()
        ]


def plain(text: str) -> str:
    """Typographic minus signs and spaces as ASCII ones."""
    return text if text.isascii() else text.translate(_PLAIN)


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
