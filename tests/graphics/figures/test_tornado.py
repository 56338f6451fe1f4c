"""The tornado chart, the profile's band, and the report's part on the ranges."""

import io
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from bergeron import api
from bergeron.graphics.drawing.figure import Area
from bergeron.graphics.drawing.layout import TextShape
from bergeron.graphics.figures.tornado import Tornado, criteria_to_plot
from bergeron.graphics.paper.fonts import measure
from bergeron.graphics.paper.page import compose
from bergeron.graphics.report.workbook import workbook
from bergeron.graphics.view.scales import Scales
from bergeron.solver import CaseError

NAME = "Druckleitung 主管 $x$ <b> " + "très longue " * 5 + "Ø"
_LINE = """
format = 1
[run]
duration = "6 s"
[limits]
max_pressure = "{limit}"
[[pipe]]
name = "{name}"
from = "A"
to = "B"
length = "1000 m"
diameter = "500 mm"
wave_speed = "1000 m/s"
friction_factor = 0
[[device]]
name = "tank"
kind = "reservoir"
at = "A"
head = "200 m"
[[device]]
name = "draw"
kind = "flow"
at = "B"
flow = [[0, "-0.19635 m3/s"], [0.01, "0 m3/s"]]
{more}
"""
RANGES = f"""[uncertainty]
range = {{ "tank.head" = ["195 m", "203 m"] }}
scale = {{ "{NAME}.wave_speed" = [0.9, 1.2] }}"""
SURGE = 1000 / 9.81  # Joukowsky's, at 1 m/s


@cache
def checked(more=RANGES, limit="310 m"):
    return api.check(api.loads(_LINE.format(name=NAME, more=more, limit=limit)))


def tornado(check, **options):
    deciding, *_ = criteria_to_plot(check.design.ranges).values()
    return Tornado(check.design.ranges, deciding, Scales.of_case(check.case), **options)


def test_the_bars_are_joukowsky_s_surge_at_each_end_and_the_strongest_is_first():
    chart = tornado(checked())
    values = [[bar.value for bar in bars] for _, bars in chart.rows]
    assert (chart.entered, chart.limit) == pytest.approx((200 + SURGE, 310), abs=0.1)
    assert values[0] == pytest.approx([203 + 1.2 * SURGE], abs=0.2)
    assert values[1] == pytest.approx([200 + 0.9 * SURGE, 200 + 1.2 * SURGE], abs=0.1)
    assert values[2] == pytest.approx([195 + SURGE, 203 + SURGE], abs=0.1)


def test_the_margin_is_plotted_where_the_limit_moves_too():
    chart = tornado(
        checked('[uncertainty]\nrange = { "limits.max_pressure" = ["300 m", "320 m"] }')
    )
    assert (chart.is_of_margin, chart.limit) == (True, 0)
    margins = [bar.value for bar in chart.rows[1][1]]
    assert margins == pytest.approx([100 - SURGE, 120 - SURGE], abs=0.1)


def test_an_extreme_that_a_reservoir_holds_has_no_bar_and_does_not_decide():
    more = '[[node]]\nname = "A"\nelevation = "190 m"\n'
    more += '[uncertainty.scale]\n"*.wave_speed" = [0.9, 1.2]'
    text = _LINE.format(name="main", limit="310 m", more=more)
    check = api.check(api.loads(text.replace('"6 s"', '"30 s"').replace("[0.01,", "[15,")))
    offered = criteria_to_plot(check.design.ranges)
    assert next(iter(offered)) == "max_pressure"
    chart = Tornado(check.design.ranges, offered["min_pressure"], Scales.of_case(check.case))
    assert chart.entered == pytest.approx(200 - 190)
    assert not [mark for mark in chart.figure.marks if isinstance(mark, Area)]


def test_a_corner_s_pressure_is_that_of_its_own_liquid():
    more = '[uncertainty]\nrange = { "fluid.density" = ["1000 kg/m3", "1200 kg/m3"] }'
    (_, (worst,)), _ = tornado(checked(more, "40 bar")).rows
    assert worst.value == pytest.approx((200 + SURGE) * 1200 * 9.81 / 1e5, rel=1e-3)


@pytest.mark.parametrize("size", [(280, 190), (400, 330), (800, 520)])
def test_a_long_name_stays_on_the_page_and_off_the_bars(size):
    more = RANGES + '\n[[pipe]]\nname = "spur"\nfrom = "A"\nto = "C"\nlength = "100 m"\n'
    check = checked(more + 'diameter = "100 mm"\nwave_speed = "1000 m/s"\nfriction_factor = 0')
    page = compose([tornado(check).figure], *size)
    ((left, _, frame, sheet),) = page.panels
    assert frame.width > size[0] / 2
    (name,) = (s for s in page.shapes if isinstance(s, TextShape) and "wave speed" in s.text)
    assert 0 <= name.left < name.left + measure(name.text, name.size) < left
    for tag in (shape for shape in sheet.shapes if isinstance(shape, TextShape)):
        assert 0 <= tag.left <= frame.width - measure(tag.text, tag.size)


@pytest.mark.parametrize(
    ("more", "refusal"),
    [("", "export.no_tornado"), (f'{RANGES}\n[figure]\ncriterion = "slam"', "export.no_criterion")],
)
def test_a_chart_of_nothing_is_refused(more, refusal, tmp_path):
    check = checked(more)
    with pytest.raises(CaseError) as refused:
        api.figure(check.case, "tornado", known=[check]).save(tmp_path / "chart.svg")
    assert refused.value.message.id == refusal
    assert not Path(tmp_path / "chart.svg").exists()


def test_the_band_reaches_from_the_mildest_run_to_the_worst_corner():
    design = checked().design
    highest, lowest = np.array(design.band)[..., -1] / checked().case.weight
    assert highest == pytest.approx([200 + 0.9 * SURGE, 203 + 1.2 * SURGE], abs=0.2)
    assert lowest == pytest.approx([200 - 0.9 * SURGE, 195 - 1.2 * SURGE], abs=0.2)


def test_the_workbook_has_the_corners():
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook(checked())))
    for sheet, expected in (("Ranges", (195, 900, 1200)), ("Sensitivity", [203 + 1.2 * SURGE])):
        cells = (cell for row in book.get_sheet_by_name(sheet).to_python() for cell in row)
        numbers = np.array([cell for cell in cells if isinstance(cell, float)])
        assert all(np.abs(numbers - value).min() < 0.2 for value in expected)
