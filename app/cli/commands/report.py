"""`bergeron report`"""

from argparse import Namespace

from ....solver import Case, CaseError
from ....solver.base.files import write_atomically
from ....solver.case.file import blaming
from ....solver.case.validation import validate
from ....solver.studies.scenarios import solve_scenarios
from ..terminal import print_warnings, progress_line
from .cases import load_case


def run(arguments: Namespace) -> None:
    if (kind := arguments.output.suffix.lower()) not in (".pdf", ".xlsx"):
        raise CaseError(
            f"{arguments.output}: a report is a PDF. End its name with .pdf, or for its tables "
            "alone, with .xlsx."
        )
    case = _with_options(load_case(arguments.case), arguments)
    with blaming(arguments.case), progress_line() as progress:
        study = solve_scenarios(case, progress)
        if kind == ".pdf":
            from ....graphics.report.typesetting import report

            content = report(study, arguments.case.name, progress)
        else:
            from ....graphics.report.workbook import workbook

            content = workbook(study, progress)
    write_atomically(arguments.output, content)
    print_warnings([own.finding.text for own in study.design.distinct_findings])


def _with_options(case: Case, arguments: Namespace) -> Case:
    draft = case.draft
    if arguments.paper:
        draft = draft.set(("report", "paper"), arguments.paper)
    if arguments.appendices is not None:
        names = [name for name in arguments.appendices.split(",") if name not in ("", "none")]
        draft = draft.set(("report", "appendices"), names)
    return validate(draft)
