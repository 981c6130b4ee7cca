"""Design files."""

import json
from os import PathLike
from pathlib import Path

from synthesis.design.schema import Design
from synthesis.errors import DesignError
from synthesis.quantities import Json


def load(path: str | PathLike[str]) -> Json:
    """Read a design file into the form that :func:`synthesis.solve` takes."""
    try:
        design: Json = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise DesignError("file", f"cannot open {path}: {error.strerror}.") from None
    except (ValueError, RecursionError) as error:
        raise DesignError("file", f"{path} is not valid JSON: {error}.") from None
    return design


def design_text(design: Design) -> str:
    return json.dumps(design.to_dict(), indent=1) + "\n"
