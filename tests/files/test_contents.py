import pytest

from synthesis import DesignError
from synthesis.files.contents import sections_in
from synthesis.files.exports import FORMATS
from synthesis.files.tables.csv_writer import table_csv
from tests.designs import grid, solved


@pytest.mark.parametrize(
    ("text", "sections"),
    [
        ("Panel 2\nName;East [mm];North [mm]\nA;0,5;1\nB;2,5;1\n", ("array",)),
        ("element,Amplitude (dB),Phase\n1,0,0\n2,-3,10\n", ("method",)),
        ("0.5-0.5i\n1+0i\n", ("method",)),
        ("Angle,Gain\n-10,3\n0,5\n10,3\n", ("element",)),
        ("Amplitude,Angle\n1,0\n0.5,20\n", ()),
        ("0 0\n0.5 0\n", ()),
        ('// mine\n{"format": 1}', ("design",)),
    ],
)
def test_a_file_is_told_by_its_titles_or_left_in_doubt(text, sections):
    assert sections_in(text.encode("utf-16")) == sections


def test_our_own_exports_are_told():
    result, both = solved(grid(3), theta=10, sections={"frequency_hz": 1e9}), ("array", "method")
    told = dict.fromkeys(["csv", "xlsx", "cst", "hfss-array"], both)
    told |= {"hfss-modal": ("method",), "pattern": ("element",), "design": ("design",)}
    assert {kind: sections_in(FORMATS[kind].content(result)) for kind in told} == told
    with pytest.raises(DesignError, match="NEC input deck"):
        sections_in(FORMATS["nec"].content(result))


def test_a_downloaded_table_has_numbers_and_no_formula():
    written = table_csv(["a", "b", "c", "d"], [["=1+1", "-cmd", "−3.50", "–"]]).decode("utf-8-sig")
    assert written.splitlines()[1] == "'=1+1,'-cmd,-3.50,"
