"""`bergeron check`"""

from argparse import Namespace

from ....graphics.text import verdict
from ....graphics.view.scales import Axes, Scales
from ..terminal import print_blocks, print_json
from .cases import solve_file

NOT_PASSED = 3


def run(arguments: Namespace) -> int:
    result = solve_file(arguments.case)
    if arguments.json:
        print_json({"verdict": result.verdict, "scenarios": [{"name": "base", **result.answer()}]})
    else:
        print_blocks(verdict.answer(result, Scales(result.case, Axes())))
    return 0 if result.verdict == "pass" else NOT_PASSED
