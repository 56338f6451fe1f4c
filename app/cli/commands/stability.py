from argparse import Namespace

from ....graphics.text.stability import stability_text
from ... import api
from .cases import load_case, print_answer, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        stability = api.stability(case, progress=progress)
    print_answer(arguments, stability, stability_text, case)
