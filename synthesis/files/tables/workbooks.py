"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Mapping, Sequence

from synthesis import limits
from synthesis.errors import DesignError
from synthesis.files.source import Source, plain


def sheet_rows(source: Source) -> list[tuple[int, list[str]]]:
    """The rows of the first visible sheet that holds numbers, as text."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES // 4:
                raise source.fault(
                    f"the workbook unpacks to over {limits.UNPACKED_BYTES / 4e6:g} MB."
                )
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                io.BytesIO(source.content), read_only=True, data_only=True
            )
        for sheet in (sheet for sheet in book.worksheets if sheet.sheet_state == "visible"):
            sheet.reset_dimensions()  # the stated size can be wrong, or huge
            rows, cells = [], 0
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                if (cells := cells + len(values) + 1) > limits.TABLE_CELLS:
                    raise source.fault(f"the sheet has more than {limits.TABLE_CELLS} cells.")
                rows.append((number, [_text(value) for value in values]))
            if any(re.match(r"-?\d", cell) for _, row in rows for cell in row):
                source.parts.find("sheets", book.sheetnames)
                source.parts.use("sheets", [sheet.title])
                return rows
    except DesignError:
        raise
    except Exception as error:  # a damaged archive can fail in any of the libraries beneath
        raise source.fault(
            "this is not a readable xlsx workbook. Save it again, or as CSV."
        ) from error
    return []


def _text(value: object) -> str:
    """A true number is written with an exponent, so that it can never look like 1.234 grouped."""
    if isinstance(value, float):
        return f"{value:.17e}"
    return "" if value is None else plain(str(value)).strip()


def workbook(sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """A workbook in which text is always text, even where it begins like a formula."""
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for i, row in enumerate(rows, 1):
            for j, value in enumerate(row, 1):
                if isinstance(value, str):
                    sheet.cell(
                        i,
                        j,
                        ILLEGAL_CHARACTERS_RE.sub(" ", value)
                        .replace("\ufffe", "")
                        .replace("\uffff", ""),
                    ).data_type = "s"
                else:
                    sheet.cell(i, j, value)
        for j in range(1, sheet.max_column + 1):
            sheet.column_dimensions[get_column_letter(j)].width = 22
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()
