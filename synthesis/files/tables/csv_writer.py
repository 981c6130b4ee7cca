"""A table of the app as CSV."""

import csv
import io
from collections.abc import Iterable, Sequence


def table_csv(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> bytes:
    """With plain minus signs, and the byte-order mark by which a spreadsheet knows UTF-8."""
    sheet = io.StringIO()
    csv.writer(sheet).writerows(
        [cell.replace("−", "-") for cell in row] for row in (columns, *rows)
    )
    return sheet.getvalue().encode("utf-8-sig")
