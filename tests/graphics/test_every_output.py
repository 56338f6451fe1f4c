"""What must hold alike in the commands' text, each figure, the report and the workbook."""

import io
import re
import xml.etree.ElementTree as ET

import pypdf
import pytest
from python_calamine import CalamineWorkbook
from shell import bergeron

from bergeron import resources
from bergeron.graphics.figures.catalogue import figures_of
from bergeron.graphics.figures.plan import graded
from bergeron.graphics.paper.export import export
from bergeron.graphics.report.typesetting import report
from bergeron.graphics.report.workbook import workbook
from bergeron.solver import criteria, load
from bergeron.solver.base.messages import Measure, Message
from bergeron.solver.criteria.criterion import Assessment, Criterion, PressureBound
from bergeron.solver.stability.analysis import analyse
from bergeron.solver.studies.design_check import solve_scenarios

IN_US_UNITS = """
format = 1
limits = { max_pressure = "100 psi" }
run = { duration = 6, reaches = 20 }
figure = { units = "SYSTEM" }

[[pipe]]
name = "main"
from = "A"
to = "B"
diameter = "12 in"
wave_speed = "3500 ft/s"
friction_factor = 0.02
profile = { chainage = "ft", elevation = "ft", points = [[10000, 0], [11500, 60], [13000, 0]] }

[[device]]
name = "r"
kind = "reservoir"
at = "A"
head = "150 ft"

[[device]]
name = "v"
kind = "valve"
at = "B"
rated_flow = "1500 gpm"
rated_head = "120 ft"
opening = [[0, 1], [1, 0]]
"""
UNITS = {
    "SI": r"(?:m|mm|km|m[²³3]|m3s|m/s²?|L|L/s|bar|[kMG]?Pa|kg/m³|°C)",
    "US": r"(?:ft|ft[²³3]|ft3s|ft/s²?|gal|gpm|psi|lb/ft³|°F)",
}


def outputs(path, commands=("run", "check")):
    """The text of each output by its name."""
    study = solve_scenarios(load(path))
    base, said = study.results["base"], {name: bergeron(name, path).out for name in commands}
    stability = analyse(base)
    for name in (own for own in figures_of(base.case) if own != "tornado"):
        svg = ET.fromstring(export(study.results, stability, name, "svg", base.case.figure))
        said[name] = " ".join(t.text for t in svg.iter("{http://www.w3.org/2000/svg}text"))
    pages = [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(report(study))).pages]
    said |= {"first page": pages[0], "other pages": " ".join(pages[1:])}
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(study)))
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python()
        said[f"sheet {name}"] = " ".join(f"({cell})" for row in rows for cell in row)
    return {name: " ".join(text.split()) for name, text in said.items()}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "case.toml"


@pytest.mark.parametrize(("system", "other"), [("US", "SI"), ("SI", "US")])
def test_every_output_keeps_to_the_chosen_system_of_units(path, system, other):
    def quantities(system, text):
        inches = r"|\d in(?=[);,.]| [\d(])|\(in\)" * (system == "US")
        return re.findall(rf"(?:\d |\(|_|: ){UNITS[system]}(?![\w/′]){inches}", text)

    path.write_text(IN_US_UNITS.replace("SYSTEM", system))
    said = outputs(path)
    assert {name: found for name, text in said.items() if (found := quantities(other, text))} == {}
    assert {"SI": "(s/m²)", "US": "(s/ft²)"}[system] in said.pop("response")
    in_either = "sheet Devices", "campbell"  # whose axes are in rpm and Hz
    assert all(quantities(system, text) for name, text in said.items() if name not in in_either)
    limit, bore = ("100 psi", "12 in") if system == "US" else ("6.895 bar", "304.8 mm")
    assert all(limit in said[name] for name in ("run", "first page", "sheet Findings"))
    assert bore in said["other pages"]


@pytest.mark.parametrize("old", ['"B"', 'name = "bar"'])
def test_in_a_bar_a_user_s_name_is_never_translated(path, old):
    text = resources.examples()["elastic-bar"].read_text("utf-8")
    path.write_text(text.replace(old, re.sub('".*"', '"pipe head"', old)), "utf-8")
    said = outputs(path)
    for name, text in said.items():
        assert not re.search("section force|pipe force|section head", text, re.IGNORECASE), name
    assert all("pipe head" in said[n] for n in ("run", "other pages", "sheet Histories"))
    assert "pipe head" in said["epure"] or old != '"B"'


class MadeUp(Criterion):
    """No pressure head over 230 m. Its title borrows a message that gives a name as it is."""

    name, code, title = "made_up", "made_up", Message("place.at_node", node="Gaskets")

    def assess(self, runs):
        (head, spot), limit = runs.extremes.max_pressure, Measure.pressure(230)
        bound = PressureBound("max", (230,) * len(runs.line_envelopes))
        spot = spot._replace(node=None, chainage=0.8 * spot.chainage)
        findings = (self.finding(self.title, spot),)
        return Assessment(self, Measure.pressure(head), limit, spot, findings=findings, bound=bound)


def test_a_new_criterion_shows_everywhere_without_an_edit_here(monkeypatch):
    monkeypatch.setattr(criteria, "CRITERIA", (*criteria.CRITERIA, MadeUp()))
    path = resources.examples()["valve-closure"]
    said, limit = outputs(path), 230 * 998.2 * 9.81 / 1e5
    for name in ("run", "check", "first page"):
        assert re.search(rf"Gaskets NOT MET [\d.]+ bar {limit:.2f} bar", said[name]), name
    assert re.search(rf"Gaskets\) \(NOT MET\) \([\d.]+\) \({limit:.2f}", said["sheet Criteria"])
    assert "Gaskets: NOT MET" in said["profile"]
    assert "limit" in said["profile"]
    assert graded(solve_scenarios(load(path)).results["base"]) == ["fails"]
