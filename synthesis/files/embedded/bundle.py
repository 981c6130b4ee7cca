"""The files of one export, wherever they lie. Nothing can be named but those."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Mapping
from functools import partial

from synthesis import limits
from synthesis.errors import DesignError

Reader = Callable[[], bytes]


def fault(problem: str, key: str = "file") -> DesignError:
    return DesignError(f"element.{key}", problem)


class Bundle:
    """Files by their names, which are read only when they are asked for."""

    def __init__(self, readers: Mapping[str, Reader]) -> None:
        self._readers = dict(readers)
        self._lower = {name.lower(): name for name in readers}

    def named(self, pattern: str) -> list[str]:
        """Those whose ending matches a regular expression."""
        return sorted(name for name in self._readers if re.search(f"(?i)(?:{pattern})$", name))

    def read(self, name: str) -> bytes:
        if not (known := name if name in self._readers else self._lower.get(name.lower())):
            raise fault(
                f"{name[:100]!r} is not among the export's files. Bring them all, from one folder."
            )
        return self._readers[known]()


def is_archive(content: bytes) -> bool:
    """A zip, but no workbook."""
    return (
        content.startswith(b"PK\x03\x04")
        and b"[Content_Types].xml" not in content[:100_000] + content[-100_000:]
    )


def unzipped(content: bytes) -> Bundle:
    """The files of the folder that holds the most patterns."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
        raise fault(f"this zip is damaged: {str(error)[:80]}.") from None
    members = archive.infolist()
    if (
        len(members) > limits.EXPORT_FILES
        or sum(m.file_size for m in members) > limits.EXPORT_BYTES
    ):
        raise fault(
            f"the zip unpacks past the limit of {limits.EXPORT_BYTES / 1e6:g} MB or "
            f"{limits.EXPORT_FILES} files."
        )

    def read(member: zipfile.ZipInfo) -> bytes:
        if member.file_size > limits.FILE_BYTES:
            raise fault(
                f"{member.filename[:100]!r} unpacks past the limit of {limits.FILE_BYTES / 1e6:g} MB."
            )
        try:
            with archive.open(member) as file:
                return file.read(member.file_size)
        except (
            zipfile.BadZipFile,
            zlib.error,
            ValueError,
            RuntimeError,
            OSError,
            EOFError,
        ) as error:
            raise fault(
                f"{member.filename[:100]!r} cannot be unpacked: {str(error)[:80]}."
            ) from None

    folders: dict[str, dict[str, Reader]] = {}
    for member in members:
        folder, _, name = member.filename.replace("\\", "/").rpartition("/")
        if (
            name
            and not name.startswith("._")
            and member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        ):
            folders.setdefault(folder, {})[name] = partial(read, member)
    counts = {folder: len(Bundle(files).named(r"\.ff[ds]")) for folder, files in folders.items()}
    fullest = [folder for folder, count in counts.items() if count == max(counts.values())]
    if not any(counts.values()):
        raise fault("the zip holds no .ffd or .ffs pattern, stored or deflated.")
    if len(fullest) > 1:
        raise fault(
            f"the zip holds {len(fullest)} exports, such as {fullest[0][:60]!r}. Zip one of them."
        )
    return Bundle(folders[fullest[0]])
