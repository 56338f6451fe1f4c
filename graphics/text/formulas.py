"""The classical formulas beside the computed values, in words and tables."""

from collections.abc import Iterator

from ...solver.base import units
from ...solver.classical.comparison import Comparison
from ...solver.classical.formula import Formula
from ..view.scales import Scale, Scales
from .prose import Block, Heading, Paragraph, Rows

_TERMS_SHOWN = 6


def formulas_text(comparison: Comparison, scales: Scales) -> Iterator[Block]:
    if not comparison.families:
        yield Paragraph(
            "No classical formula applies to this case. They are for pipes in series between a "
            "reservoir and one outlet, or for a single device that stops the flow within a round "
            "trip of its pipe."
        )
    yield from (Paragraph(warning, "caution") for warning in comparison.warnings)
    for title, family in comparison.families.items():
        yield Heading(title)
        yield _table(family, scales)
        for formula in family:
            if formula.computed is not None and formula.expression:
                yield Paragraph(f"{formula.name}: {formula.expression}. {formula.note}", "muted")
            if formula.terms:
                yield _terms(formula, scales)
        if constants := [f.expression for f in family if f.computed is None]:
            yield Paragraph(f"{'; '.join(constants)}.", "muted")


def _table(family: list[Formula], scales: Scales) -> Rows:
    rows = [["", "Formula", "Computed", "Error"]]
    for formula in family:
        scale = _scale(formula.dimension, scales)
        computed = "" if formula.computed is None else scale.text(formula.computed)
        rows.append([formula.name, scale.text(formula.value), computed, _percent(formula.error)])
    compares = any(formula.computed is not None for formula in family)
    return rows if compares else [row[:2] for row in rows]


def _terms(formula: Formula, scales: Scales) -> Rows:
    """Its first few, side by side."""
    terms, scale = formula.terms[:_TERMS_SHOWN], _scale(formula.dimension, scales)
    return [
        [scales.time.title, *(scales.time.number(term.time, 3) for term in terms)],
        [f"Formula ({scale.unit})", *(scale.number(term.value) for term in terms)],
        [f"Computed ({scale.unit})", *(scale.number(term.computed) for term in terms)],
    ]


def _percent(error: float | None) -> str:
    if error is None:
        return ""
    return f"{100 * error:+.1f} %" if abs(error) >= 5e-4 else "0.0 %"


def _scale(dimension: units.Dimension, scales: Scales) -> Scale:
    known = {
        units.LENGTH: scales.head,
        units.TIME: scales.time,
        units.VELOCITY: scales.speed,
        units.FLOW: scales.flow,
        units.PRESSURE: scales.pressure,
    }
    return known.get(dimension) or Scale(dimension.name, dimension.si)
