"""Setting the report as a PDF. Users' text reaches typst as data, and never as markup."""

import datetime
import json
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

from ... import resources
from ...solver import CaseError, Result
from ...solver.base import Message, Progress, silent
from ...solver.schema.scenario import BASE
from ...solver.stability.analysis import analyse, deepen
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.usual_scenarios import with_unprotected_scenario
from ..drawing.palette import PRINT
from ..figures.plan import plan
from ..figures.scene import Scene
from ..figures.schematic import schematic
from ..paper import fonts
from ..paper.export import page_of, render
from ..paper.page import Page
from ..text.prose import Heading, Number, Paragraph
from ..view.choices import View
from .contents import contents
from .inputs import INPUT_HEADING
from .parts import Chapter, Illustration, SummaryLine

_WIDTH = 0.17  # of the text, in metres
_PAPERS = {"A4": "a4", "Letter": "us-letter"}


def report(
    study: DesignCheck,
    source: str = "",
    progress: Progress = silent,
    known: Iterable[Result | DesignCheck] = (),
) -> bytes:
    """Typeset the report as a PDF. `source` is the name of the case's file.

    The pinned run is solved here, unless it is `known`.
    """
    try:
        import typst
    except ImportError:
        raise CaseError(Message("export.no_typst")) from None
    study = with_unprotected_scenario(study, progress)
    result = study.results[BASE]
    stability = deepen(analyse(result, progress), progress)
    scene = Scene.of(result, View.of(result.case.figure).with_dimensions(), stability)
    medium, shown = result.case.medium, result.case.presentation
    parts = list(contents(study, scene, progress, known))
    files: Any = {"main.typ": (resources.FOLDER / "report.typ").read_bytes()}
    described = []
    for index, part in enumerate(parts):
        progress("Report", index / len(parts))
        if isinstance(part, Illustration):
            files[f"{index}.svg"] = _drawn(part, scene, result)
            described.append({"is": "figure", "file": f"{index}.svg", "text": part.caption})
        else:
            described.append(_described(part))
    document = {
        "title": fonts.printable(result.case.title) or "Untitled",
        "subject": "Water hammer" if medium.is_liquid else f"Waves in a {medium.name}",
        "source": fonts.printable(source),
        "project": {key: fonts.printable(text) for key, text in shown.project},
        "paper": _PAPERS[shown.report.paper],
        "date": datetime.date.today().isoformat(),
        "version": version("bergeron"),
        "colours": PRINT,
        "parts": described,
    }
    data = json.dumps(document, ensure_ascii=False)
    needs_more = any(map(fonts.family_with, set(data) - set(map(chr, range(128)))))
    files["report.json"] = data.encode(errors="replace")
    return typst.compile(files, font_paths=[str(fonts.FOLDER)], ignore_system_fonts=not needs_more)


def _described(part: Any) -> dict[str, Any]:
    if isinstance(part, Chapter | Heading | Paragraph | SummaryLine):
        return {"is": type(part).__name__.lower(), **part._asdict()}
    is_of_inputs = tuple(part[0]) == INPUT_HEADING
    numeric = [
        index > 0 and not is_of_inputs and any(isinstance(cell, Number) for cell in cells)
        for index, cells in enumerate(zip(*part, strict=True))
    ]
    return {"is": "table", "rows": [list(map(str, row)) for row in part], "numeric": numeric}


def _drawn(illustration: Illustration, scene: Scene, result: Result) -> bytes:
    changes = {"width": _WIDTH, "height": illustration.height, "title": False}
    settings, panels = result.case.figure.model_copy(update=changes), illustration.panels
    page = page_of(result, panels, settings) if panels else _schematic(scene)
    return render(page, "svg", settings, has_font=True)


def _schematic(scene: Scene) -> Page:
    width = 800.0
    if scene.plane.network.graph.is_network:
        drawing = plan(scene.plane, scene.result, (width, 520), fonts.measure)
    else:
        drawing = schematic(scene.plane, width, fonts.measure)
    return Page(width, drawing.height + 2, drawing.shapes)
