import json
import math
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from ....graphics.text.prose import sentence
from ....solver import Case
from ....solver.base import Wording, units
from ....solver.case.file import blaming
from ....solver.case.validation import validate
from ....solver.readers import KINDS, TRACE, Choices, Imported, TableKind, interpret, read_sheets
from ....solver.schema.fields import Site
from ....solver.schema.tables import Fluid
from ...editing.imported_tables import WRITERS
from ...editing.traces import with_trace
from ..terminal import print_json, print_table

_say = Wording().say  # a table belongs to no case yet


def run(arguments: Namespace) -> None:
    wanted = KINDS[arguments.kind]
    table = read_table(arguments.file, wanted, choices_of(arguments, wanted))
    if arguments.json:
        answer: dict[str, object] = {"points": _in_si(table, wanted)}
        if arguments.kind == "valve":
            answer["coefficient"] = table.names[1]
        for companion in table.further_curves:
            answer[companion.names[1]] = _in_si(companion, KINDS[companion.names[1]])
        answer["warnings"] = [*map(_say, table.warnings)]
        print_json(answer | ({"notes": [*map(_say, table.notes)]} if table.notes else {}))
        return
    for note in table.notes:
        print(f"Note: {_say(note)}", file=sys.stderr)
    _print_table(table, arguments.kind)
    for companion in table.further_curves:
        _print_key(companion, companion.names[1])


def read_table(path: Path, wanted: TableKind, choices: Choices) -> Imported:
    with blaming(path):
        table = interpret(read_sheets(path), wanted, choices).imported()
    for warning in table.warnings:
        print(f"Warning: {_say(warning)}", file=sys.stderr)
    return table


def choices_of(arguments: Namespace, wanted: TableKind) -> Choices:
    def given(kind: str) -> dict:
        values = {role.name: getattr(arguments, f"{role.name}_{kind}") for role in wanted.roles}
        return {role: value for role, value in values.items() if value is not None}

    options = {name: vars(arguments)[name] for name in ("decimal", "sort", "member")}
    return Choices(arguments.sheet, arguments.table, given("column"), given("unit"), **options)


def _in_si(table: Imported, wanted: TableKind) -> list[list[float]]:
    """The points in SI. A pressure becomes a head of water, and a valve's angle its opening."""
    sizes = []
    for role, name, unit in zip(wanted.roles, table.names, table.units, strict=True):
        meaning = next(meaning for meaning in role.meanings if meaning.name == name)
        size = (meaning.size_of(unit) or 1) / (meaning.size_of(meaning.implied or "") or 1)
        if meaning.dimension is units.PRESSURE:
            size /= Fluid().density * Site.gravity
        elif role.name == "stroke" and meaning.dimension is units.ANGLE:
            size /= max(math.pi / 2, size * table.numbers[:, 0].max())
        sizes.append(size)
    return (table.numbers * sizes).tolist()


def _print_table(table: Imported, kind: str) -> None:
    columns = zip(table.names, table.units, strict=True)
    titles = (sentence(name) + f" ({units.typeset(unit)})" * bool(unit) for name, unit in columns)
    rows = [[str(n), *map(units.show, point)] for n, point in enumerate(table.numbers, start=1)]
    print_table([["Point", *titles], *rows])
    if kind in WRITERS:
        _print_key(table, kind)


def _print_key(table: Imported, kind: str) -> None:
    """Print the table as a line for a case file."""
    key, write = WRITERS[kind]
    pairs = (f"{name} = {json.dumps(value)}" for name, value in write(table).items())
    print(f"{key} = {{ {', '.join(pairs)} }}")


def with_trace_option(case: Case, arguments: Namespace) -> Case:
    if not arguments.trace:
        return case
    choices = replace(choices_of(arguments, TRACE), atmosphere=case.fluid.atmospheric_pressure)
    imported = read_table(arguments.trace, TRACE, choices)
    node = arguments.trace_node or case.pipes[-1].end
    draft = with_trace(case, imported, arguments.trace.stem, node)
    with blaming(arguments.trace):
        return validate(draft.set(("trace", -1, "shift"), arguments.trace_shift))
