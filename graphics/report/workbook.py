"""All the tables of a study in one workbook. Users' text is written as text, never as a formula."""

import io
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np
import xlsxwriter

from ...solver import Result
from ...solver.base import Floats, Progress, silent
from ...solver.schema.scenario import BASE
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.design_forces import design_forces
from ..figures.scene import Scene
from ..text import criteria, forces, ranges, scenarios, specification, tables, whole_design
from ..text.pressures import PressureTable
from ..text.prose import Number, Row, Rows
from ..text.spreadsheet import with_unit_columns
from ..view.choices import View
from ..view.scales import Scales
from .contents import design_summary
from .inputs import inputs

_Cells = Sequence[Sequence[str | Number | float]]
"""A sheet. A plain float is in the unit of its heading, and is one of very many."""
_MOST_CELLS, _MOST_COLUMNS, _MOST_POINTS = 300_000, 16_384, 2_000


def workbook(study: DesignCheck, progress: Progress = silent) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        style = cache(lambda code: book.add_format({"num_format": code}))
        for title, rows in _sheets(study, progress):
            if not rows[1:]:
                continue
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for index, row in enumerate(rows):
                progress(f"Writing the sheet {title}", index / len(rows))
                for column, cell in enumerate(row):
                    if isinstance(cell, float):
                        sheet.write_number(index, column, cell)
                    elif isinstance(cell, Number) and math.isfinite(cell.value):
                        sheet.write_number(index, column, cell.shown, style(_number_format(cell)))
                    else:
                        sheet.write_string(index, column, str(cell), None if index else bold)
            for column in range(max(map(len, rows[:50]))):
                longest = max(len(str(row[column])) for row in rows[:50] if row[column:])
                sheet.set_column(column, column, min(longest + 2, 60))
    return content.getvalue()


def _number_format(number: Number) -> str:
    """The format in which a spreadsheet shows a number as it is printed, but for its unit."""
    decimals, shown = number.decimals, abs(number.shown)
    if decimals is None:
        is_zero = shown <= (0 if number.is_exact else 1e-9)
        most = 0 if is_zero else number.digits - 1 - math.floor(math.log10(shown))
        rounded = round(shown, max(min(most, number.scale.decimals), 0))
        decimals = next((count for count in range(30) if round(rounded, count) == rounded), 30)
    before, after = (f'"{text}"' if text else "" for text in (number.prefix, number.suffix))
    code = f"{0:.{decimals}f}{after}"
    return f"{before}{code};{before}-{code}"


def _sheets(study: DesignCheck, progress: Progress) -> Iterator[tuple[str, _Cells]]:
    base = study.results[BASE]
    scene = Scene.of(base, View.of(base.case.figure).with_dimensions())
    scales, is_liquid = scene.scales, base.case.medium.is_liquid

    def by_scenario(table_of: Callable[[Result, Scales], Rows]) -> Rows:
        each = {name: table_of(r, scales.for_case(r.case)) for name, r in study.results.items()}
        rows = ([name, *row] for name, table in each.items() for row in table[1:])
        return with_unit_columns([["Scenario", *each[BASE][0]], *rows])

    pressures = PressureTable(study.design, scales) if is_liquid else None
    remarks = [["Sheet Pressures", note.text] for note in pressures.notes] if pressures else []
    yield "Summary", [*_summary(study, scales), *remarks]
    yield "Criteria", with_unit_columns(criteria.of_design(study.design, scales).for_spreadsheet)
    if pressures:
        heading, *rows = pressures.rows
        yield "Pressures", [[str(title).replace("\n", " ") for title in heading], *rows]
    if found := study.design.ranges:
        yield "Ranges", with_unit_columns(ranges.for_spreadsheet(found, scales))
        yield "Sensitivity", with_unit_columns(ranges.effects(found, scales))
    yield "Scenarios", with_unit_columns(scenarios.table(study, scales))
    yield "Findings", by_scenario(_findings)
    yield "Nodes", by_scenario(tables.extremes)
    yield "Devices", by_scenario(tables.device_rows)
    if is_liquid:
        yield "Pipes", by_scenario(tables.pipe_extremes)
        yield "Cavities", by_scenario(tables.cavities)
        yield "Envelopes", list(_envelopes(study, scales))
    yield (
        "Protection",
        with_unit_columns(specification.for_spreadsheet(study.specification, scales)),
    )
    if study.case.bends:
        yield from _forces(study, scales, progress)
    yield "Inputs", [["Inputs of the base"], *_inputs(base)]
    if chain := scene.chain:
        yield "Points", tables.points(scene.plane, chain, chain.legs[:_MOST_POINTS])
    yield "Histories", _histories(tables.history_columns(base, scales.wording.system))


def _summary(study: DesignCheck, scales: Scales) -> Iterator[list[str]]:
    """The answer as the first page of the report has it."""
    yield ["The design", "Over all its design scenarios"]
    for subject, text, outcome, _ in design_summary(study.design, scales):
        yield [subject, f"{outcome}. {text}".strip() if outcome else text]
    yield from (["Finding", text] for text, _ in whole_design.findings(study.design, scales))


def _findings(result: Result, scales: Scales) -> Rows:
    rows: Rows = [[f.severity, f.code, scales.say(f.message)] for f in result.findings]
    return [["Severity", "Code", "Finding"], *rows]


def _forces(study: DesignCheck, scales: Scales, progress: Progress) -> Iterator[tuple[str, _Cells]]:
    found = design_forces(study.case, progress, [study])
    bends = forces.bend_rows(found.bends, scales, with_scenario=True)
    legs = forces.leg_rows(found.legs, scales, with_scenario=True) if found.legs else []
    notes = [[note.text] for note in forces.notes(found, scales)]
    notes.append([f'The sheet Force histories is of "{found.governing}".'])
    yield "Forces", [*bends, [], *legs, [], *notes]
    columns = forces.force_columns(found.scenarios[found.governing], scales)
    yield "Force histories", _histories(columns)


def _envelopes(study: DesignCheck, scales: Scales) -> Iterator[list[str | float]]:
    length, head, gauge = scales.length, scales.head, scales.gauge
    titles = [f"{word} ({head.unit})" for word in ("Elevation", "Highest head", "Lowest head")]
    titles += [f"{word} pressure ({gauge.unit})" for word in ("Highest", "Lowest")]
    yield ["Scenario", "Pipe", f"Chainage ({length.unit})", *titles]
    for name, result in study.results.items():
        gauge = scales.for_case(result.case).gauge
        for pipe, envelope in zip(result.case.pipes, result.envelopes, strict=True):
            elevations, sides = envelope.elevations, (envelope.highest, envelope.lowest)
            columns = [length.shown(pipe.chainages_at(envelope.places))]
            columns += [head.shown(heads) for heads in (elevations, *sides)]
            columns += [gauge.shown(heads - elevations) for heads in sides]
            yield from ([name, pipe.whole, *row] for row in np.transpose(columns).round(3).tolist())


def _inputs(result: Result) -> Iterator[Row]:
    for block in inputs(result, for_spreadsheet=True):
        if isinstance(block, list):
            yield from (*with_unit_columns(block), [])
        else:
            yield [block.text]


def _histories(columns: dict[str, Floats]) -> _Cells:
    """A long run is thinned, but keeps the instants of each column's extremes."""
    values = np.column_stack(list(columns.values())[:_MOST_COLUMNS])
    even = np.arange(0, len(values), 1 + values.size // _MOST_CELLS)
    kept = np.unique(np.concatenate((even, values.argmax(axis=0), values.argmin(axis=0))))
    return [list(columns)[:_MOST_COLUMNS], *values[kept].tolist()]
