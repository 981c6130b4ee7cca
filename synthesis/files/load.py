"""Design files on disk, which may name other files beside them.

This is the only module that opens a path. Links and uploads never reach it.
"""

import os
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from synthesis import limits
from synthesis.design.array_kinds import wavelengths_per
from synthesis.errors import DesignError
from synthesis.files.channel_tables import read_calibration, read_partition
from synthesis.files.documents import read_json
from synthesis.files.embedded.bundle import (
    NETWORK_SUFFIX,
    PATTERN_SUFFIX,
    Bundle,
    is_archive,
    unzipped,
    with_suffix,
)
from synthesis.files.embedded.export import KEYS, index_of, read_export
from synthesis.files.embedded.index import Index, Port
from synthesis.files.fitting import layout_of, places_m
from synthesis.files.readers import IMPORTS, known_from, merged, with_partition
from synthesis.files.source import Source
from synthesis.keys.values import checked_number, shown, suggestion
from synthesis.quantities import SPEED_OF_LIGHT, WAVELENGTHS, Json


def load(path: str | PathLike[str]) -> Json:
    """Read a design file into the form that :func:`synthesis.solve` takes.

    The content of each file that it names takes the name's place, with lengths in wavelengths.
    """
    design = read_json(Source("", _content(Path(path), "file", limits.DOCUMENT_BYTES)))
    folder, array, export = Path(path).parent, design.get("array"), {}
    if (
        isinstance(element := design.get("element"), dict)
        and element.get("kind") == "embedded"
        and "fields" not in element
    ):
        export = design.pop("element")
    if "file" in export and isinstance(array, dict) and array.get("file") == export["file"]:
        design, export = _with_export(design, export, folder, own_array=True), {}
    named = [
        name for name in IMPORTS if isinstance(design.get(name), dict) and "file" in design[name]
    ]
    is_shared = {"array", "method"} <= set(named) and design["array"]["file"] == design["method"][
        "file"
    ]
    given = design.get("subarrays")
    for name in named:
        kind, _, keys = IMPORTS[name]
        answers = dict(design[name])
        if answers.pop("kind", None) != kind:
            raise DesignError(f"{name}.kind", f'must be "{kind}" where a file is named.')
        if not isinstance(file := answers.pop("file"), str):
            raise DesignError(f"{name}.file", f"must be a file's name, not {shown(file)}.")
        up = {"up": answers.pop("up")} if name == "array" and "up" in answers else {}
        for key in answers:
            if key not in keys and not key.endswith("_column"):
                raise DesignError(
                    f"{name}.{key[:50]}", f"is not a known key here. {suggestion(key, keys)}"
                )
        content = _content(Path(path).parent / file.replace("\\", "/"), f"{name}.file")
        answers = known_from(design) | answers | {"frequency_hz": _frequency_hz(design)}
        source = Source(name, content, answers, is_shared and name != "element")
        design = merged(design, name, IMPORTS[name].read(source), answers)
        design[name] |= up
    if "array" in named:
        frequency_hz, array = _frequency_hz(design), design["array"]
        scale = wavelengths_per(
            array.pop("unit", WAVELENGTHS), frequency_hz and SPEED_OF_LIGHT / frequency_hz
        )
        array["positions"] = [[scale * value for value in point] for point in array["positions"]]
    if isinstance(given, dict) and given.keys() & {"size", "channels", "tiles", "file"}:
        if design["subarrays"] is not given:
            unused = "The design gives its own subarrays, so the layout's column of channels is not used."
            design["array"]["notes"] = [*design["array"].get("notes", ()), unused]
        design["subarrays"] = given
    design = _with_export(design, export, folder, own_array=False) if export else design
    return _with_channel_tables(design, folder)


def _with_channel_tables(design: Json, folder: Path) -> Json:
    """The partition and the calibration, where a file is named for them."""

    def source(field: str, keys: Json, known: tuple[str, ...]) -> Source:
        if not isinstance(file := keys["file"], str):
            raise DesignError(f"{field}.file", f"must be a file's name, not {shown(file)}.")
        for key in keys.keys() - {"file", *known}:
            raise DesignError(
                f"{field}.{key[:50]}", f"is not a known key here. {suggestion(key, known)}"
            )
        return Source(field, _content(folder / file.replace("\\", "/"), f"{field}.file"), keys)

    if isinstance(keys := design.get("subarrays"), dict) and "file" in keys:
        layout = layout_of(
            {key: design[key] for key in ("format", "array", "frequency_hz") if key in design}
        )
        partition = read_partition(
            source("subarrays", keys, ("phase_at", "tilt_deg", "decimal")), layout
        )
        design = design | {"subarrays": with_partition(keys, partition)}
    hardware = design.get("hardware")
    if (
        isinstance(hardware, dict)
        and isinstance(keys := hardware.get("calibration"), dict)
        and "file" in keys
    ):
        measured = read_calibration(source("hardware.calibration", keys, ("scale", "decimal")))
        design = design | {"hardware": hardware | {"calibration": measured}}
    return design


def _with_export(design: Json, keys: Json, folder: Path, *, own_array: bool) -> Json:
    """With ``own_array``, the array names the same index, and is the export's."""
    for key in keys.keys() - {"kind", *KEYS}:
        raise DesignError(
            f"element.{key[:50]}", f"is not a known key here. {suggestion(key, KEYS)}"
        )
    names = keys.get("files", [keys.get("file")])
    if (
        ("file" in keys) == ("files" in keys)
        or not isinstance(names, list)
        or not all(isinstance(n, str) for n in [*names, keys.get("touchstone", "")])
    ):
        raise DesignError(
            "element.file", "give either file, an index or a zip, or files, a list of names."
        )

    def reader(name: str, beside: Path = folder) -> Callable[[], bytes]:
        return lambda: _content(
            beside / name.replace("\\", "/"), "element.file", limits.EXPORT_BYTES
        )

    named = {name: reader(name) for name in [*names, keys.get("touchstone")] if name}
    if "files" in keys:
        bundle, index = Bundle(named), Index([Port(name, name) for name in names])
    elif is_archive(content := reader(names[0])()):
        beside = {name: read for name, read in named.items() if name != names[0]}
        index = index_of(bundle := unzipped(content, beside))
    else:
        files = _around(folder / names[0].replace("\\", "/"))
        readers = {name: reader(name, file.parent) for name, file in files.items()}
        brought = with_suffix(readers, f"{PATTERN_SUFFIX}|{NETWORK_SUFFIX}")
        own = {Path(name.replace("\\", "/")).name for name in named}
        bundle = Bundle(readers | named, [name for name in brought if name not in own])
        index = index_of(bundle, names[0])
    answers = keys | {"frequency_hz": _frequency_hz(design)}
    sections = read_export(
        bundle, index, answers, lambda hertz: None if own_array else places_m(design, hertz)
    ).sections
    array = design["array"]
    if own_array:
        array = {
            key: value for key, value in array.items() if key not in ("file", "heights")
        } | sections["array"]
    return design | sections | {"array": array}


def _around(index: Path) -> dict[str, Path]:
    """The files beside an index, and those in the tree of folders that HFSS writes for it."""
    tree = index.with_suffix(".metadata")
    folders = (tree / "element_pattern", tree, index.parent)
    return {
        file.name: file for f in folders if f.is_dir() for file in f.iterdir() if file.is_file()
    }


def _frequency_hz(design: Json) -> float | None:
    try:
        given = design.get("frequency_hz")
        return None if given is None else checked_number(given, *limits.FREQUENCY_HZ, " Hz")
    except ValueError as error:
        raise DesignError("frequency_hz", str(error)) from None


def _content(path: Path, field: str, most: int = limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(min(most, os.fstat(file.fileno()).st_size or limits.FILE_BYTES) + 1)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise DesignError(field, f"cannot open {path}: {reason}.") from None
