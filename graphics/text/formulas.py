"""The classical formulas beside the computed values, in words and tables."""

from collections.abc import Iterator

from ...solver.base import Message, units
from ...solver.classical.comparison import Comparison
from ...solver.classical.formula import Formula
from ..view.scales import Scale, Scales
from .prose import PERCENT, Block, Heading, Number, Paragraph, Rows

_TERMS_SHOWN = 6


def formulas_text(comparison: Comparison, scales: Scales) -> Iterator[Block]:
    if not comparison.families:
        yield Paragraph(scales.say(Message("method.no_formula")))
    yield from (Paragraph(scales.say(warning), "caution") for warning in comparison.warnings)
    for title, family in comparison.families.items():
        yield Heading(scales.say(title))
        yield _table(family, scales)
        for formula in family:
            if formula.computed is not None and formula.expression:
                name, expression = scales.say(formula.name), scales.say(formula.expression)
                yield Paragraph(f"{name}: {expression}. {scales.say(formula.note)}", "muted")
            if formula.terms:
                yield _terms(formula, scales)
        if constants := [scales.say(f.expression) for f in family if f.computed is None]:
            yield Paragraph(f"{'; '.join(constants)}.", "muted")


def _table(family: list[Formula], scales: Scales) -> Rows:
    rows: Rows = [["", "Formula", "Computed", "Error"]]
    for formula in family:
        scale = _scale(formula.dimension, scales)
        values = formula.value, formula.computed
        cells = ("" if v is None else Number(v, scale, with_unit=True) for v in values)
        rows.append([scales.say(formula.name), *cells, _error(formula.error)])
    compares = any(formula.computed is not None for formula in family)
    return rows if compares else [row[:2] for row in rows]


def _terms(formula: Formula, scales: Scales) -> Rows:
    """The first few terms of a series, side by side."""
    terms, scale = formula.terms[:_TERMS_SHOWN], _scale(formula.dimension, scales)
    return [
        [scales.time.title, *(Number(term.time, scales.time, 3) for term in terms)],
        [f"Formula ({scale.unit})", *(Number(term.value, scale) for term in terms)],
        [f"Computed ({scale.unit})", *(Number(term.computed, scale) for term in terms)],
    ]


def _error(error: float | None) -> str | Number:
    if error is None:
        return ""
    error = error if abs(error) >= 5e-4 else 0.0
    return Number(error, PERCENT, with_unit=True, decimals=1, prefix="+" * (error > 0))


def _scale(dimension: units.Dimension, scales: Scales) -> Scale:
    known = {units.LENGTH: scales.head, units.TIME: scales.time}
    return known.get(dimension) or scales.of(dimension.name, dimension)
