"""Figures and reports as files. matplotlib and typst are loaded on first use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ...graphics.figures.catalogue import EXPORTED
from ...graphics.text.forces import forces_csv
from ...graphics.view.scales import Scales, scale_of
from ...solver import Case, CaseError, Result
from ...solver.base import Message, Progress, silent
from ...solver.base.files import write_atomically
from ...solver.case.figure_edits import starting_at
from ...solver.case.parameters import parameter
from ...solver.case.python_values import plain_path, plain_text
from ...solver.case.scenarios import design_names, in_scenario, scenario_names, without_scenarios
from ...solver.case.validation import validate
from ...solver.schema.presentation import FigureSettings
from ...solver.schema.scenario import BASE
from ...solver.studies.design_check import DesignCheck, check_design, solve_scenarios
from ...solver.studies.design_forces import DesignForces, design_forces, require_bends, with_forces
from ...solver.studies.pinned_run import name_beside_pinned, pinned_name, solve_pinned
from ...solver.studies.whole_design import WholeDesign
from .arguments import (
    Amount,
    PathName,
    as_choice,
    as_flag,
    as_known,
    as_names,
    as_node,
    as_written,
    asking,
)
from .questions import check

if TYPE_CHECKING:
    from ...graphics.drawing.figure import Figure
    from ...solver.stability.analysis import Stability

_COMPARING = "epure", "history", "plate", "profile"
"""The figures over which another run can be laid."""


@dataclass(frozen=True, eq=False)
class PrintedFigure:
    """A solved figure, which can be saved in any format."""

    name: str
    results: Mapping[str, Result] = field(repr=False)
    """The result of each scenario. The others are laid over the first."""
    stability: "Stability" = field(repr=False)
    settings: FigureSettings = field(repr=False)
    design: WholeDesign | None = field(default=None, repr=False)
    """The design that the profile or the tornado chart is of."""
    forces: DesignForces | None = field(default=None, repr=False)
    """The forces of every scenario that was searched for the worst."""
    chart: "Figure | None" = field(default=None, repr=False)
    """The figure itself, if it is of a study and not of the results."""

    def save(self, path: PathName) -> None:
        """Write the figure as `.svg`, `.pdf` or `.png`, as the file's name says.

        As `.csv`, the figure of the forces gives the history of every bend and leg.
        """
        from ...graphics.paper.export import kind_of_file

        path = Path(plain_path(path))
        result, *_ = self.results.values()
        if self.forces and result.forces and path.suffix.lower() == ".csv":
            write_atomically(path, forces_csv(result.forces, Scales.of_case(result.case)))
        else:
            write_atomically(path, self._content(kind_of_file(path)))

    def _repr_svg_(self) -> str:
        return self._content("svg").decode()

    def _content(self, kind: str) -> bytes:
        from ...graphics.paper.export import export, page_of, render

        if self.chart:
            result, *_ = self.results.values()
            return render(page_of(result, [self.chart], self.settings), kind, self.settings)
        return export(self.results, self.stability, self.name, kind, self.settings, self.design)


def figure(
    case: Case,
    name: str = "epure",
    *,
    scenario: str | Iterable[str] | None = None,
    size: str | None = None,
    width: Amount | None = None,
    height: Amount | None = None,
    dpi: Amount | None = None,
    mode: int | None = None,
    black_and_white: bool = False,
    start: Amount | None = None,
    peak: bool | None = None,
    slope: bool | None = None,
    key: bool | None = None,
    at: str | None = None,
    to: Amount | None = None,
    across: str | None = None,
    up: str | None = None,
    known: Iterable[Result | DesignCheck] = (),
    progress: Progress = silent,
) -> PrintedFigure:
    """Solve a case, and draw one of its figures. What is not given follows the case's `[figure]`.

    `mode` is the number of a mode in the table of `stability`, for the figure of its shape.

    Several scenarios are laid together. `size` is `"column"`, `"page"` or `"slide"`, and a plain
    number for `width` or `height` is in millimetres. Unless a scenario is named, the profile draws
    the envelope of all the design scenarios with the band of the ranges, and the tornado chart is
    of the one that is worst for its criterion. The épure is drawn from the time `start`, and
    `peak`, `slope` and `key` say whether it shows those.
    The frequency response is `at` a node, and goes up `to` a frequency. The stability `"map"` is
    of the two keys `across` and `up`, such as `"pump.speed"`, over ranges that show a boundary.
    """
    from ...graphics.paper.export import SIZES
    from ...solver.stability.analysis import analyse, deepen

    with asking(case, progress):
        name = as_choice("name", name, EXPORTED)
        usual = (None, None) if size is None else SIZES[as_choice("size", size, SIZES)]
        settings = {
            "width": as_written("width", usual[0] if width is None else width, "mm"),
            "height": as_written("height", usual[1] if height is None else height, "mm"),
            "mode": as_written("mode", mode),
            "resolution": as_written("dpi", dpi),
            "colour": False if as_flag("black_and_white", black_and_white) else None,
            "response_at": as_node("at", at, case),
            "response_to": as_written("to", to, "Hz"),
        }
        axes = [
            None if key is None else parameter(case, plain_text(key, side)).key
            for side, key in (("across", across), ("up", up))
        ]
        for guide, flag in {"peak": peak, "slope": slope, "key": key}.items():
            settings[guide] = None if flag is None else as_flag(guide, flag)
        if start is not None:
            case = validate(starting_at(case.draft, as_written("start", start, "s")))
        case = _with_settings(case, "figure", settings)
        kept = [BASE, *(own for own in case.figure.scenarios if own in scenario_names(case))]
        names = [] if scenario is None else as_names("scenario", scenario)
        if name == "forces":
            found = _forces_to_draw(case, names, as_known("known", known), progress)
            result = found.results[found.governing]
            drawn = {found.governing: result}, analyse(result, progress), case.figure
            return PrintedFigure(name, *drawn, forces=found)
        if name in ("tornado", "map"):
            case, names, kept = _one_scenario(case, names) if names else case, [], [BASE]
        has_pinned = not names and name in _COMPARING
        is_of_design = name in ("profile", "tornado") and not names
        names = list(dict.fromkeys(names or kept))
        needed = list(dict.fromkeys([*design_names(case) * is_of_design, *names]))
        solved = check_design if is_of_design else solve_scenarios
        known = as_known("known", known)
        study = solved(case, progress, known, needed)
        problems = (outcome.problem for outcome in study.outcomes if outcome.name in names)
        if problem := next(filter(None, problems), None):
            raise CaseError(problem)
        results = {own: study.results[own] for own in names}
        stability = analyse(results[names[0]], progress)
        if name == "map":
            drawn = _stability_map(case, axes, progress)
            return PrintedFigure(name, results, stability, case.figure, chart=drawn)
        if name == "stability" or case.figure.speeds:
            stability = deepen(stability, progress)
        if case.pinned and has_pinned:
            pinned = solve_pinned(case.pinned, [study, *known], progress)
            results = {name_beside_pinned(case, own): run for own, run in results.items()}
            results[pinned_name(case)] = pinned
        design = study.design if is_of_design else None
        return PrintedFigure(name, results, stability, case.figure, design)


def report(
    case: Case,
    path: PathName,
    *,
    paper: str | None = None,
    appendices: str | Iterable[str] | None = None,
    source: str = "",
    known: Iterable[Result | DesignCheck] = (),
    progress: Progress = silent,
) -> DesignCheck:
    """Write the report as `.pdf`, or all its tables as `.xlsx`, and return what `check` does.

    `source` is the name of the case's file, which the report quotes.
    """
    with asking(case, progress):
        path, source = Path(plain_path(path)), plain_text(source, "source")
        if (kind := path.suffix.lower()) not in (".pdf", ".xlsx"):
            raise CaseError(Message("argument.not_a_report", path=str(path)))
        settings = {
            "paper": None if paper is None else plain_text(paper, "paper"),
            "appendices": None if appendices is None else as_names("appendices", appendices),
        }
        known = as_known("known", known)
        study = check(_with_settings(case, "report", settings), known=known, progress=progress)
        if kind == ".pdf":
            from ...graphics.report import typesetting

            content = typesetting.report(study, source, progress, known)
        else:
            from ...graphics.report.workbook import workbook

            content = workbook(study, progress)
        progress("Writing", 1)
        write_atomically(path, content)
        return study


def _forces_to_draw(
    case: Case, names: list[str], known: Iterable[Result | DesignCheck], progress: Progress
) -> DesignForces:
    """The forces of the scenario that is named, or else of all the design scenarios."""
    if not names:
        return design_forces(case, progress, known)
    if names[1:]:
        raise CaseError(Message("forces.one_scenario"))
    require_bends(case)
    (outcome,) = solve_scenarios(case, progress, known, names).outcomes
    if not outcome.result:
        raise CaseError(outcome.problem or "")
    return DesignForces.of_one(outcome.name, with_forces(outcome.result, progress))


def _stability_map(case: Case, axes: list[str | None], progress: Progress) -> "Figure":
    """The finished map. An axis that is not given is the first usual one that the other leaves."""
    from ...graphics.figures.stability_map import stability_map
    from ...solver.stability.map_ranges import range_with_a_boundary, usual_axes
    from ...solver.stability.stability_map import SQUARES, MapSolver

    usual = (key for key in usual_axes(case) if key not in axes)
    x, y = (parameter(case, key or next(usual)) for key in axes)
    if x.key == y.key:
        raise CaseError(Message("stability.map_needs_two"))
    solver = MapSolver(x, y, *(range_with_a_boundary(each, progress) for each in (x, y)))
    charts = (solver.chart(squares, progress) for squares in SQUARES)
    chart = next(chart for chart in charts if chart.is_complete)
    return stability_map(chart, scale_of(x), scale_of(y), (x.value, y.value), case.wording)


def _one_scenario(case: Case, names: list[str]) -> Case:
    """A scenario as a design of its own, with its name in the title."""
    if names[1:]:
        raise CaseError(Message("export.one_scenario"))
    draft = without_scenarios(in_scenario(case, names[0]).draft)
    return validate(draft.set(("title",), ": ".join(filter(None, (case.title, names[0])))))


def _with_settings(case: Case, table: str, settings: Mapping[str, object]) -> Case:
    """The case with those keys of one table that are not None."""
    draft = case.draft
    for key, value in settings.items():
        draft = draft if value is None else draft.set((table, key), value)
    return case if draft is case.draft else validate(draft)
