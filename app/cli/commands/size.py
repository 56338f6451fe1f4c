"""`bergeron size`"""

from argparse import Namespace

from ....graphics.text.sizing import sizing_text
from ....graphics.view.scales import Scales
from ... import api
from ..terminal import print_blocks, print_json
from .cases import load_case, working_on

_OPTIONS = ("max_pressure", "min_pressure", "max_head", "min_head", "low", "high", "scenario")


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    options = {name: vars(arguments)[name] or None for name in _OPTIONS}
    with working_on(arguments.case) as progress:
        sizing = api.size(case, arguments.vary, **options, progress=progress)
    if arguments.json:
        print_json(sizing.to_dict())
    else:
        print_blocks(sizing_text(sizing, Scales.of_case(sizing.parameter.case)))
