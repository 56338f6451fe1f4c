import sys
from argparse import Namespace

from .... import resources
from ....solver.base import CaseError, Message, suggest


def run(arguments: Namespace) -> None:
    examples = resources.examples()
    if arguments.name is None:
        width = max(map(len, examples))
        for name, path in examples.items():
            print(f"{name.ljust(width)}  {resources.title_of(path)}")
    elif arguments.name in examples:
        sys.stdout.write(examples[arguments.name].read_text(encoding="utf-8"))
    else:
        remedy = suggest(arguments.name, examples)
        raise CaseError(Message("command.no_such_example", name=arguments.name, remedy=remedy))
