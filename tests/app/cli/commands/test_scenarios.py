"""Scenarios in the commands, the figures, the report and the workbook."""

import json

import pypdf
import pytest
from python_calamine import CalamineWorkbook
from shell import bergeron

# Joukowsky: shutting at once adds aV/g = 1000 × 1 / 9.81 = 101.9 m to the 150 m, or twice that.
CASE = """
format = 1
run = { duration = "3 s" }
limits = { max_pressure = "300 m" }
project = { name = "Mill #Lane $x$", number = 2417, conclusions = "*Shut* it slowly." }
pipe = [{ name = "main", from = "A", to = "B", length = 1000, diameter = 1.128379, wave_speed = 1000, friction_factor = 0 }]
device = [
    { name = "basin", kind = "reservoir", at = "A", head = 250 },
    { name = "draw", kind = "flow", at = "B", flow = [[0, 1], [0.1, 0]] },
]
node = [{ name = "A", elevation = 100 }, { name = "B", elevation = 100 }]

[[scenario]]
name = "=1+1"
set = { "draw.flow" = [[0, 2], [0.1, 0]], "basin.head" = 320 }
"""  # noqa: E501


@pytest.fixture
def path(tmp_path):
    (tmp_path / "case.toml").write_text(CASE, "utf-8")
    return tmp_path / "case.toml"


def test_run_takes_a_scenario(path):
    answer = json.loads(bergeron("run", path, "--scenario", "=1+1", "--json").out)
    assert answer["extremes"]["max_pressure"]["pressure_head"] == pytest.approx(423.9, abs=0.2)
    assert "base, =1+1" in bergeron("run", path, "--scenario", "other").err


@pytest.mark.parametrize(
    ("more", "verdicts", "status"),
    [
        ("", ["fail", "pass", "fail"], 3),
        ("design = false", ["pass", "pass", "fail"], 0),
        ('design = false\n[[scenario]]\nname = "x"\nset = { "main.length" = -1 }', None, 3),
    ],
)
def test_check_passes_only_if_every_design_scenario_does(path, more, verdicts, status):
    path.write_text(CASE + more)
    outcome = bergeron("check", path, "--json")
    answer = json.loads(outcome.out)
    said = [answer["verdict"], *(own["verdict"] for own in answer["scenarios"])]
    assert (outcome.status, said) == (status, verdicts or ["unsure", "pass", "fail", "unsure"])


def test_sizing_holds_in_every_design_scenario(path):
    """Stopping evenly in a time T over 2L/a adds 2LV/gT."""

    path.write_text(
        CASE.replace('"draw.flow" = [[0, 2], [0.1, 0]], ', "").replace("300 m", "280 m")
    )
    options = "size", path, "--vary", "draw.closing_time", "--json"
    together = json.loads(bergeron(*options).out)
    assert together["value"] == pytest.approx(2000 / 9.81 / 60, rel=0.01)
    assert together["governing"] == "=1+1"
    assert json.loads(bergeron(*options, "--scenario", "base").out)["smallest_will_do"]


@pytest.mark.parametrize("figure", ["epure", "history", "profile"])
def test_several_share_one_figure(path, figure):
    target = path.with_suffix(".pdf")
    scenarios = "--scenario", "base", "--scenario", "=1+1"
    assert bergeron("export", path, "--figure", figure, *scenarios, "-o", target).status == 0
    text = pypdf.PdfReader(target).pages[0].extract_text()
    assert "base" in text
    assert "=1+1" in text


def test_the_first_page_can_be_signed_alone(path):
    target = path.with_suffix(".pdf")
    bergeron("report", path, "--paper", "Letter", "--appendices", "method", "-o", target)
    pages = pypdf.PdfReader(target).pages
    first, *others = (" ".join(page.extract_text().split()) for page in pages)
    order = "Mill #Lane $x$", "2417", "flow of", "FAIL", "124 m over", "NOT MET", "*Shut* it"
    places = [first.index(words) for words in order]
    assert places == sorted(places)
    assert pages[0].mediabox.width == pytest.approx(612)
    assert " ".join(others).count("Appendix") == 1
    assert "Specification" not in " ".join(others)


def test_the_workbook_has_numbers_as_numbers_and_text_as_text(path):
    assert bergeron("report", path, "-o", path.with_suffix(".xlsx")).status == 0
    book = CalamineWorkbook.from_path(path.with_suffix(".xlsx"))
    assert book.get_sheet_by_name("Scenarios").to_python()[2] == [
        "=1+1",
        *(pytest.approx(printed, rel=5e-3) for printed in (424, 16.1, -124)),
        "FAIL, governs",
    ]
    assert {"Findings", "Envelopes", "Inputs", "Histories"} < set(book.sheet_names)
