"""Design files on disk, which may name other files beside them.

This is the only module that opens a path. Links and uploads never reach it.
"""

from os import PathLike
from pathlib import Path

from synthesis import limits
from synthesis.design.array_kinds import wavelengths_per
from synthesis.errors import DesignError
from synthesis.files.documents import read_json
from synthesis.files.readers import IMPORTS, merged
from synthesis.files.source import Source
from synthesis.keys.values import checked_number, shown, suggestion
from synthesis.quantities import SPEED_OF_LIGHT, WAVELENGTHS, Json


def load(path: str | PathLike[str]) -> Json:
    """Read a design file into the form that :func:`synthesis.solve` takes.

    The content of each file that it names takes the name's place, with lengths in wavelengths.
    """
    design = read_json(Source("", _content(Path(path), "file")))
    named = [
        name for name in IMPORTS if isinstance(design.get(name), dict) and "file" in design[name]
    ]
    for name in named:
        kind, _, keys = IMPORTS[name]
        answers = dict(design[name])
        if answers.pop("kind", None) != kind:
            raise DesignError(f"{name}.kind", f'must be "{kind}" where a file is named.')
        if not isinstance(file := answers.pop("file"), str):
            raise DesignError(f"{name}.file", f"must be a file's name, not {shown(file)}.")
        for key in answers:
            if key not in keys and not key.endswith("_column"):
                raise DesignError(
                    f"{name}.{key[:50]}", f"is not a known key here. {suggestion(key, keys)}"
                )
        content = _content(Path(path).parent / file.replace("\\", "/"), f"{name}.file")
        answers["frequency_hz"] = _frequency_hz(design)
        design = merged(design, name, IMPORTS[name].read(Source(name, content, answers)), answers)
    if "array" in named:
        frequency_hz, array = _frequency_hz(design), design["array"]
        scale = wavelengths_per(
            array.pop("unit", WAVELENGTHS), frequency_hz and SPEED_OF_LIGHT / frequency_hz
        )
        array["positions"] = [[scale * x, scale * y] for x, y in array["positions"]]
    return design


def _frequency_hz(design: Json) -> float | None:
    try:
        given = design.get("frequency_hz")
        return None if given is None else checked_number(given, *limits.FREQUENCY_HZ, " Hz")
    except ValueError as error:
        raise DesignError("frequency_hz", str(error)) from None


def _content(path: Path, field: str) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise DesignError(
            field, f"cannot open {path}: {getattr(error, 'strerror', error)}."
        ) from None
