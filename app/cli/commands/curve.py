"""`bergeron curve`"""

import sys
from argparse import Namespace

from ....solver.base import units
from ....solver.case.file import blaming
from ....solver.readers import PUMP_CURVE, Choices, Imported, interpret, read_sheets
from ....solver.schema.fields import Head, Quantity, Site
from ....solver.schema.tables import Fluid
from ..terminal import print_json, print_table


def run(arguments: Namespace) -> None:
    with blaming(arguments.file):
        curve = interpret(read_sheets(arguments.file), PUMP_CURVE, _choices(arguments)).imported()
    if arguments.json:
        print_json({"points": _in_si(curve), "warnings": curve.warnings})
    else:
        _print_curve(curve)
    for warning in curve.warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _choices(arguments: Namespace) -> Choices:
    def given(kind: str) -> dict:
        values = {role.name: getattr(arguments, f"{role.name}_{kind}") for role in PUMP_CURVE.roles}
        return {role: value for role, value in values.items() if value is not None}

    return Choices(
        arguments.sheet,
        arguments.table,
        given("column"),
        given("unit"),
        decimal=arguments.decimal,
        sort=arguments.sort,
    )


def _in_si(curve: Imported) -> list[list[float]]:
    water = Site(weight=Fluid().density * Site.gravity)
    flow, _ = Quantity(units.FLOW).conversion(curve.units[0], water)
    head, _ = Head().conversion(curve.units[1], water)
    return (curve.numbers * (flow, head)).tolist()


def _print_curve(curve: Imported) -> None:
    columns = list(zip(curve.names, curve.units, strict=True))
    heading = ["Point", *(f"{name.capitalize()} ({units.typeset(unit)})" for name, unit in columns)]
    rows = [[str(n), *map(units.show, point)] for n, point in enumerate(curve.numbers, start=1)]
    print_table([heading, *rows])
    keys = ", ".join(f'{name} = "{units.canonical(unit)}"' for name, unit in columns)
    points = [[units.rounded(value, 8) for value in point] for point in curve.numbers]
    print(f"curve = {{ {keys}, points = {points} }}")
