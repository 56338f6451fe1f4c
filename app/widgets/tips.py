"""Tooltips, made from the docstrings of the case file's fields."""

import ast
import html
import inspect
from functools import cache
from itertools import pairwise

from ...solver.base import Wording
from ...solver.schema.fields import Table


def tip_of(table: type[Table], attribute: str, wording: Wording) -> str:
    """A field's tooltip. The source is parsed on demand, since parsing it all slows the start."""
    found = (_docstrings(each).get(attribute) for each in table.__mro__ if issubclass(each, Table))
    return as_tip(wording.fill(next(filter(None, found), "")))


def as_tip(text: str) -> str:
    """Escape a text, and mark it up so that Qt wraps it."""
    return f"<p>{html.escape(text)}</p>"


@cache
def _docstrings(table: type[Table]) -> dict[str, str]:
    module = ast.parse(inspect.getsource(inspect.getmodule(table) or table))
    found = {}
    for node in module.body:
        if isinstance(node, ast.ClassDef) and node.name == table.__name__:
            for pair in pairwise(node.body):
                match pair:
                    case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                        found[name] = " ".join(text.split())
    return found
