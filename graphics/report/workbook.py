"""All the tables of a study in one workbook. Users' text is written as text, never as a formula."""

import io
import re
from collections.abc import Iterator, Sequence

import numpy as np
import xlsxwriter

from ...solver import Result
from ...solver.base.progress import Progress, silent
from ...solver.schema.scenario import BASE
from ...solver.studies.scenarios import Study
from ..figures.scene import Scene
from ..text import scenarios, tables, verdict, whole_design
from ..text.prose import Heading, Paragraph, Rows
from ..view.choices import View
from ..view.scales import Scales
from .contents import answer, protection
from .inputs import inputs

Cells = Sequence[Sequence[str | float]]
_MOST_CELLS, _MOST_COLUMNS, _MOST_POINTS = 300_000, 16_384, 2_000
_OF_NUMBERS = re.compile(r".*\(.+\)")  # a heading that names a unit


def workbook(study: Study, progress: Progress = silent) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for title, rows in _sheets(study):
            if not rows[1:]:
                continue
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for index, row in enumerate(rows):
                progress(f"Writing {title.lower()}", index / len(rows))
                for column, cell in enumerate(row):
                    if isinstance(cell, str):
                        sheet.write_string(index, column, cell, None if index else bold)
                    else:
                        sheet.write_number(index, column, cell)
            for column, heading in enumerate(rows[0]):
                longest = max(len(str(row[column])) for row in rows[:50] if row[column:])
                sheet.set_column(column, column, min(max(longest, len(str(heading))) + 2, 60))
    return content.getvalue()


def _sheets(study: Study) -> Iterator[tuple[str, Cells]]:
    base = study.results[BASE]
    scene = Scene.of(base, View.of(base.case.figure).with_dimensions())
    scales = scene.scales
    yield "Summary", list(_summary(study, scales))
    yield "Scenarios", _typed(scenarios.table(study, scales))
    liquid = {"Pipes": tables.pipe_extremes, "Cavities": verdict.partings}
    makers = {"Findings": _findings, "Nodes": tables.extremes, "Devices": tables.device_rows}
    for title, make in (makers | (liquid if base.case.medium.is_liquid else {})).items():
        own = {name: make(r, scales.for_case(r.case)) for name, r in study.results.items()}
        rows = ([name, *row] for name, table in own.items() for row in table[1:])
        yield title, _typed([["Scenario", *own[BASE][0]], *rows])
    if base.case.medium.is_liquid:
        yield "Envelopes", list(_envelopes(study, scales))
    yield "Protection", protection(study, scales)
    yield "Inputs", [["Inputs of the base"], *_flat(base)]
    if chain := scene.chain:
        points = (tables.point_row(scene.plane, chain, leg) for leg in chain.legs[:_MOST_POINTS])
        yield "Points", _typed([tables.points_heading(scales), *points])
    yield "Histories", _histories(base)


def _summary(study: Study, scales: Scales) -> Iterator[list[str]]:
    """The answer as the first page of the report has it."""
    yield ["The design", "Over all its design scenarios"]
    for subject, text, outcome, _ in answer(study.design, scales):
        yield [subject, f"{outcome}. {text}".strip() if outcome else text]
    yield from (["Finding", own.text] for own in whole_design.findings(study.design))


def _typed(rows: Rows) -> Cells:
    def value(heading: str, cell: str) -> str | float:
        try:
            return float(cell.replace("−", "-")) if _OF_NUMBERS.fullmatch(heading) else cell
        except ValueError:
            return cell

    return [rows[0], *(list(map(value, rows[0], row)) for row in rows[1:])]


def _findings(result: Result, _: Scales) -> Rows:
    return [
        ["Severity", "Code", "Finding"],
        *([f.severity, f.code, f.text] for f in result.findings),
    ]


def _envelopes(study: Study, scales: Scales) -> Iterator[list[str | float]]:
    length, head, gauge = scales.length, scales.head, scales.gauge
    yield [
        "Scenario",
        "Pipe",
        f"Chainage ({length.unit})",
        *(f"{word} ({head.unit})" for word in ("Elevation", "Highest head", "Lowest head")),
        *(f"{word} pressure ({gauge.unit})" for word in ("Highest", "Lowest")),
    ]
    for name, result in study.results.items():
        gauge = scales.for_case(result.case).gauge
        for pipe, own in zip(result.case.pipes, result.envelopes, strict=True):
            columns = [length.shown(pipe.chainages_at(own.places))]
            columns += [head.shown(heads) for heads in (own.elevations, own.highest, own.lowest)]
            columns += [gauge.shown(heads - own.elevations) for heads in (own.highest, own.lowest)]
            yield from ([name, pipe.whole, *row] for row in np.transpose(columns).round(3).tolist())


def _flat(result: Result) -> Iterator[list[str]]:
    for block in inputs(result):
        yield from [[block.text]] if isinstance(block, Heading | Paragraph) else [*block, []]


def _histories(result: Result) -> Cells:
    """A long run is thinned, but keeps the instants of each column's extremes."""
    columns = dict(list(tables.history_columns(result).items())[:_MOST_COLUMNS])
    values = np.column_stack(list(columns.values()))
    even = np.arange(0, len(values), 1 + values.size // _MOST_CELLS)
    kept = np.unique(np.concatenate((even, values.argmax(axis=0), values.argmin(axis=0))))
    return [list(columns), *values[kept].tolist()]
