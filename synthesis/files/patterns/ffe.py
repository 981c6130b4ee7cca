"""FEKO far fields (``.ffe``): a block for each request and frequency, under ``#Key: value`` rows."""

import re
from dataclasses import dataclass, field

from synthesis.files.patterns.sphere import Samples, chosen_variation, nearest_frequency
from synthesis.files.source import Source
from synthesis.files.tables.number_rows import from_db, number_rows


@dataclass
class _Block:
    keys: dict[str, str] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def name(self) -> str:
        return ", ".join(
            self.keys[k] for k in ("configuration name", "request name") if k in self.keys
        )


def read_ffe(source: Source) -> Samples:
    blocks = _blocks(source)
    stated = [(block.rows[0][0], block.keys.get("frequency", "0")) for block in blocks]
    frequencies = number_rows(source, stated, 1)[0]
    frequency, notes = nearest_frequency(source, frequencies)
    blocks = [block for block, own in zip(blocks, frequencies, strict=True) if own == frequency]
    chosen, note = chosen_variation(source, [block.name for block in blocks], "far-field requests")
    block, titles = blocks[chosen], blocks[chosen].titles

    if "rcs" in block.keys.get("result type", "").lower() or any(
        "rcs" in title for title in titles
    ):
        raise source.fault(
            "this FEKO file holds a radar cross-section, not an antenna's far field."
        )
    if titles[:2] != ["theta", "phi"]:
        raise source.fault(
            "this FEKO far field is not on θ and φ. Request it in spherical coordinates."
        )
    values = number_rows(source, block.rows, len(titles))
    counts = [block.keys.get(f"no. of {angle} samples", "") for angle in ("theta", "phi")]
    if all(re.fullmatch(r"[0-9]{1,9}", n) for n in counts) and int(counts[0]) * int(
        counts[1]
    ) != len(block.rows):
        raise source.fault(
            f"the header announces {counts[0]} by {counts[1]} directions, but {len(block.rows)} rows follow."
        )
    if parts := [
        i for i, title in enumerate(titles) if re.fullmatch(r"(re|im)\(e(theta|phi)\)", title)
    ]:
        power = (values[parts] ** 2).sum(axis=0)
    elif totals := [i for i, title in enumerate(titles) if title.endswith("(total)")]:
        power = from_db(values[totals[0]])  # in dB, though no title says so
    else:
        raise source.fault("this FEKO file has no columns of the field, and no total.")
    return Samples(values[0], values[1], power, frequency or None, notes + note)


def _blocks(source: Source) -> list[_Block]:
    blocks = [_Block()]
    for number, line in source.lines():
        line = line.strip()
        key, _, value = line.lstrip("#").partition(":")
        if line.startswith("##"):
            if key.strip().lower() == "file type" and value.strip().lower() != "far field":
                raise source.fault(f"this FEKO file holds {value.strip()[:40]!r}, not a far field.")
        elif line.startswith("#"):
            blocks += [_Block()] * bool(blocks[-1].rows)
            # Titles may touch, so it is their quotes that part them.
            if titles := re.findall(r'"([^"]*)"', line.lower()) if not value else []:
                blocks[-1].titles = blocks[-1].titles or titles
            else:
                blocks[-1].keys[key.strip().lower()] = value.strip()[:80]
        elif not line.startswith("**"):
            blocks[-1].rows.append((number, line))
    if not blocks[0].rows:
        raise source.fault("this FEKO file has no rows of numbers.")
    return [block for block in blocks if block.rows]
