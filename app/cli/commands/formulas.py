from argparse import Namespace

from ....graphics.text.formulas import formulas_text
from ... import api
from .cases import load_case, print_answer, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        comparison = api.formulas(case, progress=progress)
    print_answer(arguments, comparison, formulas_text, case)
