"""Element patterns. The format is told from the content, whatever the file is called."""

import re

from synthesis.files.imported import Imported
from synthesis.files.patterns.cst import read_cst
from synthesis.files.patterns.ffd import read_ffd
from synthesis.files.patterns.hfss_report import read_report
from synthesis.files.patterns.msi import read_msi
from synthesis.files.patterns.sphere import gridded
from synthesis.files.text import Source


def read_pattern(source: Source) -> Imported:
    """A ``file`` element."""
    head = (
        ""
        if source.content.startswith(b"PK")
        else source.decoded()[:20_000].lower().replace("\r", "\n")
    )
    if re.search(r"^[ \t]{0,40}(horizontal|vertical)[\s,;]+\d+", head, re.MULTILINE):
        reader, name = read_msi, "MSI"
    elif "abs(" in head and re.search(r"theta\s*\[deg\.", head):
        reader, name = read_cst, "CST far field"
    elif head and "theta" not in head:
        reader, name = read_ffd, "HFSS far field"
    else:
        reader, name = read_report, "HFSS report"
    return gridded(source, name, reader(source))
