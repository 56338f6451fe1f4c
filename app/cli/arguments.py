"""The commands and their options."""

import re
from argparse import Action, ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from pathlib import Path

from ...graphics.figures.catalogue import EXPORTED

# These repeat the lists in `solver.readers`, which is too slow to import for a look at the help.
KINDS = ("pump", "power", "efficiency", "npsh", "quadrants", "valve", "air-valve", "check-valve")
KINDS += ("profile", "trace", "opening", "level", "flow", "turbine")
ROLES = ("flow", "head", "power", "efficiency", "angle", "WH", "WB", "stroke", "coefficient")
ROLES += ("pressure", "deceleration", "velocity", "chainage", "elevation", "time", "value")
ROLES += ("opening", "speed", "torque", "npsh")


def parse(argv: list[str]) -> Namespace:
    parser, commands = _parser()
    if not argv:
        return Namespace(command="window", case=None)
    if len(argv) == 1 and argv[0] not in commands and _is_a_file_name(argv[0]):
        return Namespace(command="window", case=Path(argv[0]))
    arguments = parser.parse_args(_with_negatives_joined(argv))
    return arguments if arguments.command else parse([])


def _parser() -> tuple[ArgumentParser, list[str]]:
    """Build the parser, and list the names of the commands."""
    parser = ArgumentParser(
        prog="bergeron",
        usage="bergeron [CASE]\n       bergeron COMMAND ...",
        description="Water hammer by the graphical method of Schnyder and Bergeron. "
        "Without a command, it opens the window on CASE or on an example.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", prog="bergeron")

    def command(name: str, summary: str, case: bool = True, json: bool = True) -> ArgumentParser:
        added = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        if case:
            added.add_argument("case", type=Path, metavar="CASE", help="a case file")
        if json:
            added.add_argument("--json", action="store_true", help="print JSON, in SI units")
        return added

    summary = "list the examples, or print one's case file"
    example = command("example", summary, case=False, json=False)
    example.add_argument("name", nargs="?", metavar="NAME")

    run = command("run", "solve a case and print its extremes")
    run.add_argument("--engine", choices=("construction", "moc"), help="run only one of the two")
    run.add_argument("--csv", type=Path, metavar="FILE", help="write the histories to a file")
    run.add_argument("--scenario", default="base", metavar="NAME", help="in place of the base")

    command("check", "judge every scenario; the exit status is 3 unless all design ones pass")
    curve = command("curve", "read a curve, a profile or a trace from a table", case=False)
    curve.add_argument("file", type=Path, metavar="FILE", help="CSV, TSV, xlsx, xls or ods")
    curve.add_argument("--kind", choices=KINDS, default="pump", help="what the table holds")
    _add_reading_options(curve, ROLES)

    command("stability", "judge each operating point, and find where a curve is unstable")
    resonance = command("resonance", "find the frequency response, and what may excite the line")
    _add_response_options(resonance)
    resonance.add_argument("--csv", type=Path, metavar="FILE", help="write the response to a file")
    resonance.add_argument(
        "--scenario", default="base", metavar="NAME", help="in place of the base"
    )
    command("forces", "find the thrust on each bend, and the force on each straight leg")
    command("formulas", "set the classical formulas that apply beside the computed values")
    worst = command("worst", "find the starting opening from which a valve's surge is greatest")
    worst.add_argument("--device", required=True, metavar="NAME", help="the valve that moves")
    stroke = command("stroke", "find the quickest law for a valve that keeps to the limits")
    stroke.add_argument("--device", required=True, metavar="NAME", help="the valve that moves")
    level = stroke.add_mutually_exclusive_group()
    level.add_argument("--max-head", metavar="H", help="the ceiling, for a closure")
    level.add_argument("--min-head", metavar="H", help="the floor, for an opening")
    quickest = "of a full stroke at the actuator's greatest rate"
    stroke.add_argument("--least-stroke-time", metavar="T", help=quickest)
    size = command("size", "find the least protection that keeps the line within its limits")
    _add_size_options(size)
    protect = command("protect", "size the usual remedies, and lay them side by side")
    compared = "save the case with each option as a scenario"
    protect.add_argument("-o", "--output", type=Path, metavar="FILE", help=compared)
    fit = command("fit", "fit the wave speed and the friction to a measured trace")
    fit.add_argument("-o", "--output", type=Path, metavar="FILE", help="save the fitted case")
    _add_trace_options(fit, "the measurement, if the case holds none")
    export = command(
        "export", "write a figure as SVG, PDF or PNG, or the forces as CSV", json=False
    )
    _add_export_options(export)
    report = command("report", "write the report as a PDF, or its tables as xlsx", json=False)
    report.add_argument("--paper", choices=("A4", "Letter"), help="in place of the case's")
    kept = "those to keep, such as inputs,method; or none"
    report.add_argument("--appendices", metavar="NAMES", help=kept)
    importer = command("import", "make a case of an EPANET model, as it is at time 0", case=False)
    importer.add_argument("file", type=Path, metavar="FILE.inp")
    speeds = "of all pipes, or as MATERIAL=V of those with one tag or roughness; repeat it"
    importer.add_argument("--wave-speed", action="append", default=[], metavar="V", help=speeds)
    demands = "in place of the square root of pressure"
    importer.add_argument("--fixed-demands", action="store_true", help=demands)
    for writer in (export, report, importer):
        writer.add_argument("-o", "--output", type=Path, metavar="FILE", required=True)

    return parser, list(commands.choices)


def _add_reading_options(command: ArgumentParser, roles: Sequence[str]) -> None:
    group = command.add_argument_group("reading a table")
    group.add_argument("--sheet", help="the sheet's name or number")
    group.add_argument("--table", type=int, metavar="N", help="which of a sheet's tables, from 1")
    group.add_argument("--member", metavar="NAME", help="which curve of a family, or all")
    group.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark")
    group.add_argument("--sort", action="store_true", help="sort the points")
    for role in roles:
        group.add_argument(f"--{role}-column", metavar="COLUMN", help="a header, letter or number")
        group.add_argument(f"--{role}-unit", metavar="UNIT", help="in place of the file's")


def _add_size_options(size: ArgumentParser) -> None:
    keys = "such as vessel.gas_volume, shaft.area, pump.inertia or gate.closing_time"
    size.add_argument("--vary", required=True, metavar="DEVICE.KEY", help=keys)
    for option, word in (("--max-head", "highest"), ("--min-head", "lowest")):
        size.add_argument(option, metavar="H", help=f"the {word} head above the datum")
    for option, word in (("--max-pressure", "highest"), ("--min-pressure", "lowest")):
        size.add_argument(option, metavar="P", help=f"the {word} anywhere, in place of the case's")
    size.add_argument("--scenario", metavar="NAME", help="only this one, not all design scenarios")
    size.add_argument("--from", dest="low", metavar="VALUE", help="the least value to try")
    size.add_argument("--to", dest="high", metavar="VALUE", help="the greatest value to try")


def _add_response_options(command: ArgumentParser) -> None:
    command.add_argument("--at", metavar="NODE", help="the node of the frequency response")
    command.add_argument("--to", metavar="HZ", help="the highest frequency of the response")


def _add_export_options(export: ArgumentParser) -> None:
    export.add_argument(
        "--figure", choices=list(EXPORTED), help="by default epure, or for CSV forces"
    )
    sizes, several = ("column", "page", "slide"), "repeat it to lay several together"
    export.add_argument("--size", choices=sizes, help="in place of the case's")
    export.add_argument("--scenario", action="append", metavar="NAME", help=several)
    export.add_argument("--width", type=float, metavar="MM")
    export.add_argument("--mode", type=int, metavar="N", help="the mode whose shape is drawn")
    export.add_argument("--height", type=float, metavar="MM")
    export.add_argument("--dpi", type=int, help="the resolution of a PNG")
    export.add_argument("--black-and-white", action="store_true")
    export.add_argument("--start", metavar="TIME", help="the time from which the épure is drawn")
    guides = {"peak": "mark the peak", "slope": "draw a slope triangle", "key": "add a key"}
    for name, purpose in guides.items():
        export.add_argument(f"--{name}", action=BooleanOptionalAction, help=f"{purpose} (épure)")
    for side in ("across", "up"):
        export.add_argument(
            f"--{side}", metavar="KEY", help=f"the value that varies {side} the map"
        )
    _add_response_options(export)
    _add_trace_options(export, "a measurement to lay over the history")


def _add_trace_options(command: ArgumentParser, purpose: str) -> None:
    command.add_argument("--trace", type=Path, metavar="FILE", help=purpose)
    where = "where it was taken; by default the last node"
    command.add_argument("--trace-node", metavar="NODE", help=where)
    command.add_argument("--trace-shift", metavar="TIME", help="what to add to its times")
    _add_reading_options(command, ("time", "head"))


def _with_negatives_joined(argv: list[str]) -> list[str]:
    """Join a value such as -0.3bar to its option, since argparse would take it for another."""
    joined: list[str] = []
    for word in argv:
        if re.match(r"-[\d.]", word) and joined and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _is_a_file_name(word: str) -> bool:
    """Tell a case's file from a misspelt command."""
    return not word.startswith("-") and (not word.isalpha() or Path(word).exists())


class _Version(Action):
    def __call__(self, parser: ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"bergeron {version('bergeron')}")
        parser.exit()
