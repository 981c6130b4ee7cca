"""An object of the design file."""

from collections.abc import Mapping

from pydantic import BaseModel, ConfigDict, model_validator

from synthesis.errors import DesignError
from synthesis.keys.values import suggestion


class Section(BaseModel):
    """An object of the design file: frozen, strictly typed, and with no unknown keys."""

    model_config = ConfigDict(frozen=True, strict=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: object) -> object:
        if not isinstance(data, Mapping):
            return data
        for key in data:
            if key in ("file", "files", "touchstone"):
                raise DesignError(
                    key,
                    "a file can be named only in a design opened with synthesis.load or the "
                    "command line. Put the file's content here instead.",
                )
            if key not in cls.__pydantic_fields__:
                advice = suggestion(key, cls.__pydantic_fields__)
                raise DesignError(str(key)[:50], f"is not a known key here. {advice}")
        return dict(data)
