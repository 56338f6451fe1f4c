"""Exported figures: nothing clipped, nothing overlapping, and users' text as text."""

import io
import itertools
import re
import xml.etree.ElementTree as ET
from dataclasses import replace
from functools import cache

import numpy as np
import pypdf
import pytest
from lines import example, job, shared_data
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from matplotlib.text import Text
from said import refused
from shell import bergeron

from bergeron import resources
from bergeron.graphics.drawing.figure import Label
from bergeron.graphics.drawing.palette import BLACK
from bergeron.graphics.figures.catalogue import figures_of
from bergeron.graphics.figures.scene import Scene
from bergeron.graphics.paper.export import export, page_of
from bergeron.graphics.paper.printer import drawn
from bergeron.graphics.view.choices import View
from bergeron.graphics.view.scales import Axes
from bergeron.solver import edit
from bergeron.solver.solving import Plan, solve
from bergeron.solver.stability.analysis import analyse

VALVE = resources.examples()["valve-closure"]
AWKWARD = "=Débit αβγ $x^2$ #let <b>&amp; 50%"


@cache
def solved(name):
    result = solve(example(name), replace(Plan.full(), look_ahead="to_choose_duration"))
    return result, analyse(result)


def column_page(name, figure):
    result, stability = solved(name)
    size = {"width": 0.17 if figure == "plate" else 0.085, "height": 0.07}
    return page_of(
        result,
        Scene.of(result, View(), stability).panels(figure),
        result.case.figure.model_copy(update=size),
    )


def svg_texts(path):
    return [
        "".join(node.itertext()) for node in ET.parse(path).iter("{http://www.w3.org/2000/svg}text")
    ]


@pytest.mark.parametrize("name", resources.examples())
def test_no_label_overlaps_another_or_leaves_its_frame(name):
    for figure in figures_of(example(name)):
        if figure == "tornado":
            continue
        for _, _, frame, sheet in column_page(name, figure).panels:
            boxes = [np.array(placed.box) for _, placed in sheet.labels]
            assert boxes or figure in ("pulsation", "response")
            for box in boxes:
                assert (box[:2] >= 0).all()
                assert (box[2:] <= (frame.width, frame.height)).all()
            for a, b in itertools.combinations(boxes, 2):
                assert (a[2:] <= b[:2]).any() or (b[2:] <= a[:2]).any()


@pytest.mark.parametrize(
    ("name", "figure"),
    [("three-sections", "plate"), ("fully", "profile"), ("humped-pump", "stability")],
)
def test_the_letters_as_printed_stay_on_the_page_apart_and_legible(name, figure):
    sheet = drawn(column_page(name, figure), BLACK, 0.6)
    sheet.set_dpi(300)
    renderer = FigureCanvasAgg(sheet).get_renderer()
    texts = [artist for artist in sheet.artists if isinstance(artist, Text)]
    boxes = [text.get_window_extent(renderer).padded(-4) for text in texts]
    assert min(text.get_fontsize() for text in texts) > 6
    assert all(sheet.bbox.contains(*box.p0) and sheet.bbox.contains(*box.p1) for box in boxes)
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


def test_each_format_has_the_size_asked_for(tmp_path):
    for kind in ("svg", "pdf", "png"):
        options = "--width", 100, "--height", 60, "--dpi", 254, "--black-and-white"
        assert bergeron("export", VALVE, "-o", tmp_path / f"e.{kind}", *options).status == 0
    picture = imread(tmp_path / "e.png")
    assert picture.shape[:2] == pytest.approx((600, 1000), abs=1)
    assert np.ptp(picture[..., :3], axis=2).max() == 0
    page = pypdf.PdfReader(tmp_path / "e.pdf").pages[0]
    assert float(page.mediabox.width) == pytest.approx(100 / 25.4 * 72, abs=0.01)
    for font in page["/Resources"]["/Font"].values():
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]
    assert {"Head (m)", "gate (B)"} <= set(svg_texts(tmp_path / "e.svg"))
    for clip in ET.parse(tmp_path / "e.svg").iter("{http://www.w3.org/2000/svg}rect"):
        assert min(float(clip.get("width")), float(clip.get("height"))) > 50


def test_awkward_text_stays_text_in_figures_and_in_the_report(tmp_path):
    text = (
        VALVE.read_text()
        .replace("Valve closing in 2.1 s", AWKWARD)
        .replace('"gate"', '"$g$ #1 <i>"')
    )
    (tmp_path / "case.toml").write_text(text, encoding="utf-8")
    assert bergeron("export", tmp_path / "case.toml", "-o", tmp_path / "e.svg").status == 0
    assert {AWKWARD, "$g$ #1 <i> (B)"} <= set(svg_texts(tmp_path / "e.svg"))
    assert bergeron("report", tmp_path / "case.toml", "-o", tmp_path / "r.pdf").status == 0
    words = " ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "r.pdf").pages)
    assert AWKWARD in words
    assert "$g$ #1 <i>: valve at B" in words


def test_dimensionless_axes_start_from_one_and_count_round_trips():
    result, _ = solved("valve-closure")
    plane, history = Scene.of(result, View(Axes(system="dimensionless"))).panels("plate")
    peak = next(mark for mark in history.marks if isinstance(mark, Label) and mark.name == "max")
    assert peak.anchors[0] == pytest.approx((1.085, 285.1 / 143.5), abs=0.003)
    at_rest = next(m for m in plane.marks if isinstance(m, Label) and m.name.startswith("A0"))
    assert at_rest.anchors[0, 0] == pytest.approx(1)


def test_an_unknown_figure_is_refused():
    with refused("export.unknown_figure"):
        Scene.of(solved("valve-closure")[0], View()).panels("profil")


def test_a_figure_of_a_disputed_result_says_so():
    result = solve(edit(example("three-sections"), "run.reaches", 4))
    stability = analyse(result)
    assert any(
        "DISAGREE" in text
        for text in svg_texts(
            io.BytesIO(export({"base": result}, stability, "epure", "svg", result.case.figure))
        )
    )


def test_a_trace_is_overlaid_with_its_gap(tmp_path):
    (tmp_path / "gauge.csv").write_text("Time (ms);Pressure (bar)\n0;14,052\n1085;26,94\n")
    bergeron(
        "export",
        VALVE,
        "--figure",
        "history",
        "--trace",
        tmp_path / "gauge.csv",
        "-o",
        tmp_path / "h.svg",
    )
    told = next(text for text in svg_texts(tmp_path / "h.svg") if text.startswith("gauge"))
    rms, peak = (float(part.split()[-2]) for part in told.split(","))
    assert (rms, peak) == pytest.approx((10 / 2**0.5, 10), abs=0.15)  # 26.94 bar is 275.1 m


def test_tsnets_trace_lies_within_a_third_of_a_metre(tmp_path):
    bergeron(
        "export",
        VALVE,
        "--figure",
        "plate",
        "--trace",
        shared_data("valve-closure.B.tsnet.csv"),
        "-o",
        tmp_path / "h.svg",
        "--size",
        "slide",
    )
    told = next(text for text in svg_texts(tmp_path / "h.svg") if "RMS gap" in text)
    assert float(told.split("RMS gap ")[1].split()[0]) < 0.33


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("old.png", ("--dpi", 2400, "--width", 900), "million dots"),
        ("old.jpg", (), ".svg, .pdf or .png"),
        ("old.svg", ("--width", 5), "60 to 1200 mm"),
    ],
)
def test_a_failed_export_names_the_cause_and_leaves_the_old_file(tmp_path, name, options, cause):
    (tmp_path / name).write_text("old")
    status, _, message = bergeron("export", VALVE, "-o", tmp_path / name, *options)
    assert (status, (tmp_path / name).read_text()) == (2, "old")
    assert cause in message


def test_the_report_has_the_verdict_first_and_every_input(tmp_path):
    text = (
        resources.examples()["pump-trip"]
        .read_text()
        .replace("friction_factor", 'rating = "25 bar"\nfriction_factor')
    )
    (tmp_path / "case.toml").write_text(text)
    assert bergeron("report", tmp_path / "case.toml", "-o", tmp_path / "r.pdf").status == 0
    pages = [
        " ".join(page.extract_text().split()) for page in pypdf.PdfReader(tmp_path / "r.pdf").pages
    ]
    assert pages[0].index("The power fails") < pages[0].index("FAIL") < pages[0].index("25 bar")
    assert re.search(r"NOT MET [\d.]+ bar 25 bar", pages[0])
    whole = " ".join(pages)
    for words in (
        "1480 rpm",
        "20 kg m²",
        "1200 m/s",
        "(300, 88.8125)",
        "(9.81 m/s²)",
        "Method and assumptions",
        "Bergeron 0.",
    ):
        assert words in whole


def test_the_report_gives_a_friction_factor_that_follows_from_roughness(tmp_path):
    """Colebrook's, for k/D = 0.0002 at Re = 1.2 million, is 0.0145."""
    rough = VALVE.read_text("utf-8").replace("friction_factor = 0.018", 'roughness = "0.1 mm"')
    (tmp_path / "case.toml").write_text(rough, "utf-8")
    assert bergeron("report", tmp_path / "case.toml", "-o", tmp_path / "r.pdf").status == 0
    assert "(0.0145" in "".join(p.extract_text() for p in pypdf.PdfReader(tmp_path / "r.pdf").pages)


def test_a_figure_has_no_footnote_for_a_harmless_gap():
    result = solve(edit(job("faults/short-spur-unsure"), "run.reaches", 2400))
    assert not result.cross_check.agrees
    drawn = export({"base": result}, None, "history", "svg", result.case.figure)
    assert not any("MOC DISAGREE" in text for text in svg_texts(io.BytesIO(drawn)))
