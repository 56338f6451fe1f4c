from argparse import Namespace

from ....graphics.text.sizing import sizing_text
from ... import api
from .cases import load_case, print_answer, working_on

_OPTIONS = ("max_pressure", "min_pressure", "max_head", "min_head", "low", "high", "scenario")


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    options = {name: vars(arguments)[name] or None for name in _OPTIONS}
    with working_on(arguments.case) as progress:
        sizing = api.size(case, arguments.vary, **options, progress=progress)
    print_answer(arguments, sizing, sizing_text, sizing.parameter.case)
