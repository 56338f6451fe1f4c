from argparse import Namespace

from ....graphics.text.forces import forces_text
from ... import api
from .cases import load_case, print_answer, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        found = api.forces(case, progress=progress)
    print_answer(arguments, found, forces_text, case)
