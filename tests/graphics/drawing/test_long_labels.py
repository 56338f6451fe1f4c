"""A label of any length in a frame of any size."""

import random
from pathlib import Path

import numpy as np
import pypdf
import pytest
from random_figures import lettering_fits, random_figure, random_size, random_text
from shell import bergeron

from bergeron import resources
from bergeron.graphics.drawing.figure import Axis, Figure, Inset, Label, Line, Pen
from bergeron.graphics.drawing.layout import Frame, TextShape, lay_out
from bergeron.graphics.drawing.palette import PRINT
from bergeron.graphics.paper.fonts import measure
from bergeron.graphics.paper.page import compose
from bergeron.graphics.paper.printer import print_page

CASES = Path(__file__).parents[2] / "cases/figures"
UNIT = Axis("", (0, 1))
SENTENCE = "air valve at the summit by the old waterworks: max 14.51 bar"


def lines_of(marks, width, height, legend=()):
    sheet = lay_out(
        Figure(UNIT, UNIT, marks, legend), Frame((0, 1), (0, 1), width, height), measure
    )
    return [shape.text for shape in sheet.shapes if isinstance(shape, TextShape)]


@pytest.mark.parametrize("seed", range(24))
def test_any_label_is_printed_within_any_frame(seed):
    dice = random.Random(seed)
    figures = [random_figure(dice) for _ in range(dice.randint(1, 2))]
    page = compose(figures, *random_size(dice), random_text(dice), random_text(dice))
    for _, _, frame, sheet in page.panels:
        assert lettering_fits(sheet, frame, measure)
    assert print_page(page, PRINT, 0.6, "pdf", dpi=300, has_font=False).startswith(b"%PDF")


@pytest.mark.parametrize("offset", [None, (10, 10)])
def test_a_label_that_is_wider_than_its_frame_is_wrapped_and_loses_no_word(offset):
    label = Label(np.array([(0.5, 0.5)]), SENTENCE, required=True, offset=offset)
    lines = lines_of([label], 200, 200)
    assert len(lines) > 1
    assert " ".join(lines) == SENTENCE


def test_a_legend_is_wrapped_too():
    assert " ".join(lines_of([], 220, 200, [(SENTENCE, Pen())])) == SENTENCE


def test_a_required_label_shows_in_a_frame_that_is_full_of_ink():
    hatching = [Line(np.array([(0, y), (1, y)])) for y in np.linspace(0, 1, 60)]
    label = Label(np.array([(0.5, 0.5)]), SENTENCE, required=True)
    assert " ".join(lines_of([*hatching, label], 200, 120)) == SENTENCE


def test_a_label_is_never_cut_within_a_number():
    label = Label(np.array([(0.5, 0.5)]), "peak 1451.25 kPa", required=True)
    shown = {line for width in range(40, 140, 2) for line in lines_of([label], width, 24)}
    assert {"peak…", "peak 1451.25…", "peak 1451.25 kPa"} <= shown
    assert all("1451.25" in line for line in shown if "1" in line)


def test_an_inset_is_left_out_of_a_frame_that_has_no_room_for_it():
    inset = Inset(Figure(Axis("flow", (0.4, 0.5)), Axis("head", (0.4, 0.5)), []))
    assert (lines_of([inset], 300, 300), lines_of([inset], 300, 40)) == (["flow", "head"], [])


def test_a_case_with_long_names_has_its_report(tmp_path):
    outcome = bergeron("report", CASES / "long-names-crash-report.toml", "-o", tmp_path / "a.pdf")
    assert outcome.status == 0, outcome.err
    assert "épure" in "".join(p.extract_text() for p in pypdf.PdfReader(tmp_path / "a.pdf").pages)


def test_the_plate_of_the_everyday_main_fits_a_column(tmp_path):
    options = "--figure", "plate", "--size", "column", "-o", tmp_path / "a.pdf"
    outcome = bergeron("export", resources.examples()["rising-main"], *options)
    assert outcome.status == 0, outcome.err
    assert "max" in pypdf.PdfReader(tmp_path / "a.pdf").pages[0].extract_text()
