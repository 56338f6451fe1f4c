"""One result under one view, from which the window and the paper draw the same figures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from importlib import import_module
from itertools import starmap

from ...solver import CaseError, Result
from ...solver.base import Message, suggest
from ...solver.resonance.analysis import Resonance, analyse_resonance, usual_node
from ...solver.stability.analysis import Stability
from ...solver.studies.whole_design import WholeDesign
from ..drawing.figure import Figure, Pen, Range, padded
from ..view.chain import Chain
from ..view.choices import View
from ..view.plane import Plane
from ..view.route import Route
from ..view.scales import Scales
from .annotation import annotated
from .catalogue import FIGURES
from .epure import epure, plane_limits
from .epure_guides import key_of, with_guides
from .history import history
from .lattice import lattice
from .overlays import OverlaidScenario, epure_limits, over_epure, over_history, over_profile
from .profile import DesignOnShow, profile
from .range_bands import with_range_bands
from .stability import shading, verdicts, with_room


@dataclass(frozen=True, eq=False)
class Scene:
    """What a figure is drawn from. The result may be missing, or be of an earlier edit."""

    plane: Plane
    result: Result | None
    view: View
    stability: Stability | None = None
    others: tuple[OverlaidScenario, ...] = ()
    name: str = ""
    """The name of the result's scenario, for a legend that also lists `others`."""
    design: WholeDesign | None = None
    """The design of which the result is a scenario. The profile draws what holds over all of it."""
    is_design_current: bool = True

    @classmethod
    def of(cls, result: Result, view: View, stability: Stability | None = None) -> "Scene":
        scales = Scales(result.case, view.axes, result)
        return cls(Plane.of(result.steady.network, scales, view, result), result, view, stability)

    @property
    def scales(self) -> Scales:
        return self.plane.scales

    @cached_property
    def chain(self) -> Chain | None:
        run = self.result.construction if self.result else None
        return Chain(run, self.view, self.scales.time, self.plane.route_steps) if run else None

    @cached_property
    def route(self) -> Route:
        in_pressure = self.view.profile == "pressure"
        return Route(self.plane.network, self.scales, in_pressure, self.plane.route_steps)

    @property
    def response_node(self) -> str:
        """The node of the frequency response and of the forced history."""
        assert self.result
        state, chosen = self.result.steady, self.view.response_at
        return chosen if chosen and chosen in state.network.nodes else usual_node(state)

    @cached_property
    def resonance(self) -> Resonance:
        assert self.result
        case, state = self.result.case, self.result.steady
        return analyse_resonance(case, state, self.response_node, self.view.response_to)

    def panels(self, name: str) -> list[Figure]:
        """Draw a figure of the catalogue: one panel, or two side by side.

        The basic figures are methods here. Any other is a module, which may build on them.
        """
        if name not in FIGURES:
            remedy = suggest(name, FIGURES)
            raise CaseError(Message("export.unknown_figure", name=name, remedy=remedy))
        basic = {"epure": self.epure, "history": self.history, "profile": self.profile}
        basic |= {"stability": self.stability_diagram, "lattice": self.lattice}
        if name in basic:
            return [basic[name]()]
        return import_module(f".{name}", __package__).panels(self)

    def epure(self, limits: tuple[Range, Range] | None = None, is_moving: bool = False) -> Figure:
        figure = epure(self.plane, self.result, self.chain, limits or self.limits, is_moving)
        key = key_of(figure, self.plane, self.chain) if self.chain and self.view.key else []
        figure = over_epure(self._with_stability(self._named(figure)), self.plane, self.others)
        if self.result and self.chain:
            figure = with_guides(figure, self.plane, self.result, self.chain)
        return annotated(figure.with_more([], [], key), "epure", self.scales)

    def stability_diagram(self) -> Figure:
        x, y = self._roomy(plane_limits(self.plane, self.result, None))
        roomy = padded(list(x), 0, 0.12), padded(list(y), 0, 0.18)
        figure = self._with_stability(epure(self.plane, self.result, None, roomy), always=True)
        return annotated(figure, "stability", self.scales)

    def history(self, limits: Range | None = None) -> Figure:
        assert self.result
        assert self.chain
        figure = self._named(history(self.plane, self.result, self.chain, limits))
        nodes = [self.chain.construction.network.nodes[node] for node in self.chain.nodes]
        is_free = not (limits and figure.y.limits == limits)
        figure = over_history(figure, self.scales, nodes, self.others, is_free)
        return annotated(figure, "history", self.scales)

    def profile(self) -> Figure:
        assert self.result
        if not (medium := self.result.case.medium).is_liquid:
            raise CaseError(Message("export.no_profile", medium=medium.name))
        shown = None
        if self.design and self.design.outcomes[1:]:
            shown = DesignOnShow(self.design, self.name, self.is_design_current)
        figure = profile(self.result, self.route, self.view.joints, shown)
        figure = figure if shown and shown.leads else self._named(figure)
        if (design := self.design) and design.ranges and self.is_design_current:
            physics = self.result.case.physics
            if any(result.case.physics == physics for result in design.results.values()):
                figure = with_range_bands(figure, design, self.route)
        return annotated(over_profile(figure, self.route, self.others), "profile", self.scales)

    def lattice(self) -> Figure:
        assert self.chain
        return annotated(lattice(self.plane, self.chain), "lattice", self.scales)

    def beside(self, name: str, others: Mapping[str, Result]) -> "Scene":
        return replace(self, name=name, others=tuple(starmap(OverlaidScenario, others.items())))

    def within(self, design: WholeDesign | None) -> "Scene":
        return replace(self, design=design)

    def _named(self, figure: Figure) -> Figure:
        """Beside other scenarios, name this one in the legend too."""
        if not self.others:
            return figure
        (first, pen), *rest = figure.legend or [("", Pen("ink", 1.2))]
        return replace(figure, legend=[(": ".join(filter(None, (self.name, first))), pen), *rest])

    @property
    def limits(self) -> tuple[Range, Range]:
        """The limits of the épure: those that the user chose, or else such as hold everything."""
        if not self.view.limits:
            fitted = self._roomy(plane_limits(self.plane, self.result, self.chain))
            return epure_limits(fitted, self.plane, self.others)
        (left, right), (low, high) = self.view.limits
        across, up = self.scales.across, self.scales.up
        return (across.shown(left), across.shown(right)), (up.shown(low), up.shown(high))

    def _roomy(self, limits: tuple[Range, Range]) -> tuple[Range, Range]:
        if not self.stability:
            return limits
        return with_room(limits, self.plane, self.stability, self.view.speeds)

    def _with_stability(self, figure: Figure, always: bool = False) -> Figure:
        if not (self.result and self.stability):
            return figure
        bands, legend = shading(self.plane, self.stability, self.view.speeds)
        words = verdicts(self.plane, self.result.operating_points, self.stability, always)
        return figure.with_more(bands, words, legend)
