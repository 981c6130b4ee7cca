"""The files of one export, wherever they lie. Nothing can be named but those."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import partial

from synthesis import limits
from synthesis.errors import DesignError
from synthesis.files.patterns import pattern_format
from synthesis.files.source import Source

Reader = Callable[[], bytes]


def fault(problem: str, key: str = "file") -> DesignError:
    return DesignError(f"element.{key}", problem)


PATTERN_SUFFIX = r"\.ff[dse]"
NETWORK_SUFFIX = r"\.s\d+p|\.ts"


def with_suffix(names: Iterable[str], suffix: str) -> list[str]:
    """The names whose ending matches a regular expression."""
    return sorted(name for name in names if re.search(f"(?i)(?:{suffix})$", name))


class Bundle:
    """Files by their names, which are read only when they are asked for.

    ``brought`` names those that must be accounted for, which by default are all of them.
    """

    def __init__(self, readers: Mapping[str, Reader], brought: Iterable[str] | None = None) -> None:
        self.readers = dict(readers)
        self.brought = list(readers if brought is None else brought)
        self._lower = {name.lower(): name for name in readers}

    def named(self, suffix: str) -> list[str]:
        return with_suffix(self.readers, suffix)

    def own_name(self, name: str) -> str:
        """The name under which a file is kept. An index may give it in another case, or with its folder."""
        last = name.replace("\\", "/").rpartition("/")[2]
        known = (n if n in self.readers else self._lower.get(n.lower()) for n in (name, last))
        return next(filter(None, known), "")

    def read(self, name: str) -> bytes:
        if not (known := self.own_name(name)):
            raise fault(
                f"{name[:100]!r} is not among the export's files. Bring them all, or zip the whole export."
            )
        return self.readers[known]()

    def patterns(self) -> list[str]:
        """The files that hold a port's pattern. CST's text is told from an index by its content."""
        return self.named(PATTERN_SUFFIX) or [
            name for name in self.named(r"\.txt") if _holds_pattern(self.read(name))
        ]


def _holds_pattern(content: bytes) -> bool:
    try:
        return pattern_format(Source("element", content[:20_000]).head()) is not None
    except DesignError:
        return False


def is_archive(content: bytes) -> bool:
    """A zip, but no workbook and no PAFX pattern."""
    ends = content[:100_000] + content[-100_000:]
    is_other = b"[Content_Types].xml" in ends or b"antenna.paf" in ends
    return content.startswith(b"PK\x03\x04") and not is_other


def uploaded(files: Mapping[str, Reader]) -> Bundle:
    """Files that were brought together. One may be a zip, to which the others are added."""
    zips = [name for name, read in files.items() if is_archive(read())]
    if len(zips) > 1:
        raise fault(f"there are {len(zips)} zips. Bring one export at a time.")
    loose = {name: read for name, read in files.items() if name not in zips}
    return unzipped(files[zips[0]](), loose) if zips else Bundle(loose)


def unzipped(content: bytes, beside: Mapping[str, Reader] | None = None) -> Bundle:
    """The files of the folder that holds the most patterns, and of the folders above it, where
    HFSS puts the S file and the index."""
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
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise fault(f"{member.filename[:100]!r} is neither stored nor deflated. Zip it again.")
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
        if name and not name.startswith("._") and name != ".DS_Store":
            folders.setdefault(folder, {})[name] = partial(read, member)
    counts = {folder: len(Bundle(files).patterns()) for folder, files in folders.items()}
    fullest = [folder for folder, count in counts.items() if count == max(counts.values())]
    if not any(counts.values()):
        raise fault("the zip holds no port's pattern: no .ffd, .ffs or .ffe file, and no CST text.")
    if len(fullest) > 1:
        raise fault(
            f"the zip holds {len(fullest)} exports, such as {fullest[0][:60]!r}. Zip one of them."
        )
    readers, brought = dict(beside or {}), list(beside or {})
    for folder in sorted(folders, key=len, reverse=True):
        is_above = not folder or f"{fullest[0]}/".startswith(f"{folder}/")
        for name, reader in folders[folder].items():
            is_own = is_above and readers.setdefault(name, reader) is reader
            brought.append(name if is_own else f"{folder.rpartition('/')[2]}/{name}")
    return Bundle(readers, brought)
