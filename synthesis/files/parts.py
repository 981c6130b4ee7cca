"""The account of a file's parts, by which none is dropped in silence.

A reader enters every part that it finds, and each that it uses. What is left is named in one note.
"""

from collections.abc import Iterable
from typing import Literal

PartKind = Literal["files", "sheets", "columns", "header fields", "sections"]

_MOST_NAMED = 12


class Parts:
    def __init__(self) -> None:
        self._found: dict[PartKind, dict[str, None]] = {}
        self._used: set[tuple[PartKind, str]] = set()

    def find(self, kind: PartKind, names: Iterable[str]) -> None:
        self._found.setdefault(kind, {}).update(dict.fromkeys(names))

    def use(self, kind: PartKind, names: Iterable[str]) -> None:
        self._used.update((kind, name) for name in names)

    def notes(self, whole: str = "file") -> list[str]:
        """A sentence on the parts that were not used, if there are any."""
        phrases = []
        for kind, names in self._found.items():
            if left := [name for name in names if (kind, name) not in self._used]:
                listed = ", ".join(repr(name[:40]) for name in left[:_MOST_NAMED])
                more = f" and {len(left) - _MOST_NAMED} more" if len(left) > _MOST_NAMED else ""
                phrases.append(f"the {kind if len(left) > 1 else kind[:-1]} {listed}{more}")
        return [f"Not used from the {whole}: {'; '.join(phrases)}."] if phrases else []
