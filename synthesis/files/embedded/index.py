"""HFSS's three indexes of an export: ``eep.txt``, PyAEDT's JSON and its own XML."""

import json
import math
import re
from typing import Any, NamedTuple

from synthesis import limits
from synthesis.errors import DesignError
from synthesis.files.source import Source
from synthesis.files.tables.element_columns import HFSS_ELEMENT_LIST
from synthesis.files.tables.numbers import hertz_per

Watts = dict[float, float]

_JSON_KEYS = {
    *("element_pattern", "touchstone_file", "file_name", "location"),
    *("incident_power", "accepted_power"),
}
_XML_TAGS = {
    *("ElementPatterns", "Source", "Filename", "ReferenceLocation", "TouchstoneInfo"),
    *("PowerInfo", "Power", "IncidentPower", "AcceptedPower"),
}


class Port(NamedTuple):
    """The place is in metres, and the powers are by frequency."""

    name: str
    file: str
    place: tuple[float, ...] | None = None
    incident: Watts | None = None
    accepted: Watts | None = None


class Index(NamedTuple):
    """``file`` is the index's own name, and ``unread`` names its fields that nothing here needs."""

    ports: list[Port]
    touchstone: str = ""
    unread: tuple[str, ...] = ()
    file: str = ""


def is_index(head: str) -> bool:
    """``head`` is the start of a file in lower case."""
    is_json = head.lstrip().startswith("{") and '"element_pattern"' in head
    return (
        is_json
        or "<elementpatterns" in head
        or bool(HFSS_ELEMENT_LIST.match(head.strip().partition("\n")[0]))
    )


def read_index(source: Source) -> Index:
    text = source.decoded().strip()
    read = {"{": _from_json, "<": _from_xml}.get(text[0], _from_list)
    try:
        index = read(source, text)
    except (
        KeyError,
        TypeError,
        AttributeError,
        ValueError,
        SyntaxError,
        RecursionError,
        OverflowError,
    ) as error:
        if isinstance(error, DesignError):
            raise
        raise source.fault(f"this index is damaged or incomplete: {str(error)[:80]}.") from None
    if not 0 < len(index.ports) <= limits.PORTS:
        raise source.fault(
            f"an index must list from 1 to {limits.PORTS} ports, not {len(index.ports)}."
        )
    for name in [index.touchstone, *(port.file for port in index.ports)]:
        if re.search(r"^[/\\]|:|(^|[/\\])\.\.[/\\]", name):
            raise source.fault(
                f"the index names {name[:100]!r}, but can name only files that lie beside it or beneath it."
            )
    return index


def _place(values: Any) -> tuple[float, ...]:
    place = tuple(map(float, values))
    if len(place) != 3 or not all(abs(value) < 1e6 for value in place):
        raise ValueError(f"{place} is no place")
    return place


def _watts(source: Source, by_frequency: dict[str, Any]) -> Watts:
    found = {}
    for written, watts in by_frequency.items():
        number, unit = re.fullmatch(r"\s*(.*?)\s*([a-z]?hz)?\s*", written[:50].lower()).groups()  # type: ignore[union-attr]
        found[float(number) * (hertz_per(source, unit) if unit else 1)] = float(watts)
    if not all(math.isfinite(value) for pair in found.items() for value in pair):
        raise ValueError("a power or its frequency is not finite")
    return found


def _from_list(source: Source, _: str) -> Index:
    ports = []
    for number, line in source.lines()[1:]:
        if len(cells := line.rsplit(None, 4)) != 5:
            raise source.fault(f"row {number} of the index needs a name, a file, and x, y and z.")
        ports.append(
            Port(cells[0].strip(), cells[1].removesuffix(".ffd") + ".ffd", _place(cells[2:]))
        )
    return Index(ports)


def _from_json(source: Source, text: str) -> Index:
    document = json.loads(text)
    ports = [
        Port(
            name,
            port["file_name"].strip(),
            _place(port["location"]),
            *(_watts(source, port.get(f"{kind}_power") or {}) for kind in ("incident", "accepted")),
        )
        for name, port in document["element_pattern"].items()
    ]
    keys = [*document, *(key for port in document["element_pattern"].values() for key in port)]
    unread = tuple(key for key in keys if key not in _JSON_KEYS)
    return Index(ports, (document.get("touchstone_file") or "").strip(), unread)


def _from_xml(source: Source, text: str) -> Index:
    from defusedxml import ElementTree

    root: Any = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    ports = [
        Port(
            port.attrib["name"],
            port.findtext("Filename").strip(),
            _place(port.findtext("ReferenceLocation").split(",")),
            *(
                _watts(
                    source,
                    {
                        power.attrib["Freq"]: power.findtext(tag, "0")
                        for power in port.iter("Power")
                    },
                )
                for tag in ("IncidentPower", "AcceptedPower")
            ),
        )
        for port in root.iter("Source")
    ]
    return Index(
        ports,
        "".join(text for info in root.iter("TouchstoneInfo") for text in info.itertext()).strip(),
        tuple(node.tag for node in root.iter() if node is not root and node.tag not in _XML_TAGS),
    )
