"""HFSS reports as CSV: a row for each direction, or a column for each cut."""

import math
import re

import numpy as np

from synthesis.files.patterns.numbers import from_db
from synthesis.files.patterns.sphere import Samples, nearest_frequency
from synthesis.files.tables import Table, Title, read_table
from synthesis.files.text import Source
from synthesis.quantities import FloatArray

_DEGREES = {"": 1.0, "deg": 1.0, "rad": 180 / math.pi}
_HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_SETTING = re.compile(r"(freq|phi|theta)='([+-]?\d{1,20}(?:\.\d{0,20})?(?:e[+-]?\d\d?)?)([a-z]*)'")


def _quantity(title: Title) -> str:
    return re.split(r"[\[\s]", title.text.lower().strip())[0].partition("(deg")[0]


def read_report(source: Source) -> Samples:
    table = read_table(
        source,
        lambda titles: (
            any(_quantity(title) in ("theta", "phi") for title in titles) and len(titles) > 1
        ),
    )
    swept = {
        _quantity(title): i
        for i, title in enumerate(table.titles)
        if _quantity(title) in ("theta", "phi", "freq")
    }
    gains = [
        i
        for i, title in enumerate(table.titles)
        if re.search(r"gain|dir|retotal", _quantity(title))
    ]
    if not gains or not swept.keys() - {"freq"}:
        raise source.fault(
            "no columns are titled Theta and GainTotal, RealizedGainTotal, DirTotal or rETotal."
        )
    names = sorted(
        {_quantity(table.titles[i]) for i in gains}, key=lambda name: ("total" not in name, name)
    )
    if len(names) > 1 and "total" not in names[0]:
        names = [
            source.ask(
                "quantity",
                "The report holds several quantities, and no total.",
                {name: name for name in names},
            )
        ]
    columns = [i for i in gains if _quantity(table.titles[i]) == names[0]]

    common = {name: _setting(table, column, name) for name, column in swept.items()}
    theta, phi, frequency, power = np.hstack([_curve(table, column, common) for column in columns])
    chosen, notes = nearest_frequency(source, frequency)
    used = frequency == chosen
    if len(np.unique(np.column_stack([theta, phi])[used], axis=0)) < used.sum():
        raise source.fault("a direction occurs twice. Export one variation of the design.")
    return Samples(theta[used], phi[used], power[used], chosen or None, notes)


def _setting(table: Table, column: int, name: str) -> FloatArray:
    (values,), (units,) = table.numbers([column])
    hertz = re.search(r"[kmg]?hz", table.titles[column].text.lower())
    if name == "freq":
        return values * _HERTZ[hertz[0] if hertz else "hz"]
    return table.scaled(column, values, units, _DEGREES)


def _curve(table: Table, column: int, common: dict[str, FloatArray]) -> FloatArray:
    """θ, φ, frequency and power of one column. Only ``dB(`` in the title tells dB from a ratio."""
    title = table.titles[column].text.lower()
    values = table.numbers([column])[0][0]
    settings = {
        name: np.full(len(values), float(value) * (_HERTZ | _DEGREES).get(unit, 1))
        for name, value, unit in _SETTING.findall(title)
    }
    settings = {"phi": 0 * values, "freq": 0 * values} | settings | common
    if "theta" not in settings:
        raise table.source.fault(f"the column {title[:60]!r} does not say at which θ it lies.")
    in_db = re.match(r"db(10|20)?(normalize)?\(", title) or re.search(
        r"dbi?(?![a-z])", title.partition(" - ")[0]
    )
    if not in_db and values.min() < 0:
        raise table.bad_cell(
            table.rows[int(values.argmin())], column, "is negative, but its title does not say dB"
        )
    power = from_db(values) if in_db else values**2 if "retotal" in title else values
    return np.array([settings["theta"], settings["phi"], settings["freq"], power])
