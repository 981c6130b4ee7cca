"""The manual's examples run, and print what their comments say."""

import json
import re
from pathlib import Path

import pytest

import synthesis
from synthesis.design.methods import METHODS
from synthesis.files.exports import FORMATS
from synthesis.studies.printed import papers_markdown

ROOT = Path(__file__).parents[1]
DOCS = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}


def examples(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [
        pytest.param(code, id=path.name)
        for path, text in DOCS.items()
        for code in pattern.findall(text)
    ]


@pytest.mark.parametrize("code", examples("python"))
def test_a_python_example_prints_its_comments(code, capsys):
    exec(code, {"__name__": "example"})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", code, re.MULTILINE)


@pytest.mark.parametrize("code", examples("json"))
def test_a_design_example_meets_its_requirement(code):
    assert synthesis.solve(json.loads(code)).met


def test_links_between_the_pages_lead_somewhere():
    for path, text in DOCS.items():
        for target in re.findall(r"\]\(([^)#]+)", text):
            assert (path.parent / target).exists(), (path.name, target)


def test_every_key_format_and_public_name_is_in_the_manual():
    manual = " ".join(DOCS.values())
    keys = {key for entry in METHODS.values() for key in entry.model_fields}
    names = {*METHODS, *FORMATS, *keys, *synthesis.__all__} - {"__version__"}
    assert [name for name in names if not re.search(rf"`{name}[`(]", manual)] == []


def test_the_page_of_printed_values_is_current():
    def figures(text):
        """Superdirective figures move a little between machines, so their rows count by title only."""
        rows = [row.split("|")[1] if "6 × 6" in row else row for row in text.splitlines()]
        return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", " ".join(rows))]

    assert figures(DOCS[ROOT / "docs/papers.md"]) == pytest.approx(
        figures(papers_markdown()), abs=0.11
    )
