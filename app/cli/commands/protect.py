from argparse import Namespace

from ....graphics.text.options import options_text
from ....graphics.text.prose import Paragraph
from ....solver import save
from ....solver.base import Message
from ... import api
from ..terminal import print_blocks
from .cases import load_case, print_answer, working_on


def run(arguments: Namespace) -> None:
    case = load_case(arguments.case)
    with working_on(arguments.case) as progress:
        found = api.protect(case, progress=progress)
    print_answer(arguments, found, options_text, case)
    if arguments.output:
        save(found.compared, arguments.output)
        if found.options and not arguments.json:
            saved = Message("protect.saved", path=str(arguments.output), event=found.event)
            print_blocks([Paragraph(case.wording.say(saved))])
