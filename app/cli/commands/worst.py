"""`bergeron worst`"""

from argparse import Namespace

from ....graphics.text.worst import worst_text
from ....graphics.view.scales import Axes, Scales
from ....solver import CaseError
from ....solver.case.file import blaming
from ....solver.studies.manoeuvres import Manoeuvres
from ....solver.studies.worst import find_worst
from ..terminal import print_blocks, print_json, print_warnings, progress_line
from .cases import load_liquid


def run(arguments: Namespace) -> None:
    case, opening, warnings = load_liquid(arguments.case), None, []
    with blaming(arguments.case), progress_line() as progress:
        closure = find_worst(Manoeuvres.of(case, arguments.device), progress)
        try:
            opening = find_worst(Manoeuvres.of(case, arguments.device, closing=False), progress)
        except CaseError as error:
            warnings.append(f"No opening could be solved: {error}")
    if arguments.json:
        print_json(
            {
                "device": arguments.device,
                **closure.to_dict(),
                "warnings": closure.warnings + warnings,
                "on_opening": opening and opening.to_dict(),
            }
        )
    else:
        for worst in filter(None, (closure, opening)):
            print_blocks(worst_text(worst, Scales(case, Axes())))
        print_warnings(warnings)
