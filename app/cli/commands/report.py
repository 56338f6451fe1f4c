"""`bergeron report`"""

from argparse import Namespace

from ....graphics.report.typesetting import report
from ....solver import CaseError
from ....solver.base.files import write_atomically
from ....solver.case.file import blaming
from ..terminal import print_warnings, progress_line
from .cases import solve_file


def run(arguments: Namespace) -> None:
    if arguments.output.suffix.lower() != ".pdf":
        raise CaseError(f"{arguments.output}: a report is a PDF. End its name with .pdf.")
    result = solve_file(arguments.case)
    with blaming(arguments.case), progress_line() as progress:
        content = report(result, arguments.case.name, progress)
    write_atomically(arguments.output, content)
    print_warnings(result.warnings)
