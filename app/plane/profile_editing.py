"""Editing the pipeline's profile with the mouse: its surveyed points, and the devices along it."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...graphics.view.route import Route
from ...solver import Case, CaseError
from ...solver.base import Floats, Message, units
from ...solver.case.draft import Draft
from ...solver.results.envelope import Spot
from ...solver.schema.fields import Site
from ...solver.schema.profile import DISTANCE, Profile, ProfileOf
from ..document.workspace import Selection, Workspace
from ..editing.pipes import with_chainage, written_profile
from ..editing.profiles import profile_keys, profile_of, with_profile
from .drawing_panel import DrawingPanel
from .handles import EditableCurve, Grip, Handles, rounded_to_pixel
from .surface import veil

_MOST_HANDLES = 400  # a profile with more points has none
_FEW_PIPES = 8  # on a longer route, only the selected pipe has handles


class ProfileDrawingPanel(DrawingPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.column.addWidget(self.canvas)
        self._is_zoomed = False
        self.canvas.moved.connect(partial(setattr, self, "_is_zoomed", True))
        workspace.reframed.connect(partial(setattr, self, "_is_zoomed", False))

    def refresh(self) -> None:
        space, canvas = self.workspace, self.canvas
        canvas.set_colours(space.colours)
        canvas.why_empty = space.why_no_result
        figure = space.scene.profile() if space.result else None
        handles = Handles()
        if figure and not space.document.error:
            handles = Handles(list(self._profiles()), list(self._grips()))
        self.select_tool.show(handles)
        if figure:
            figure.marks.extend(handles.marks())
        canvas.set_overlay("veil", [*veil(canvas), *handles.marks()] if space.is_outdated else [])
        canvas.show_figure(figure, self._is_zoomed or space.document.in_gesture, space.is_moving)

    def take_stroke(self, points: Floats, smooth: bool) -> None:
        """Replace the part of one pipe's profile that the stroke spans."""
        space, route = self.workspace, self.workspace.scene.route
        space.document.require_valid()
        if route.in_pressure or not space.result:
            raise CaseError(Message("editing.profile_needs_heads"))
        index, _ = self.pipe_and_chainage_at(float(np.median(points[:, 0])))
        scale, shift = _axes_transform(route, space.case, index)
        drawn = (rounded_to_pixel(points, self.canvas.frame.pixel) - shift) / scale
        drawn = drawn[np.argsort(drawn[:, 0], kind="stable")]
        old = profile_of(space.case, index).array
        drawn[:, 0] = drawn[:, 0].clip(old[0, 0], old[-1, 0])
        drawn = drawn[np.unique(drawn[:, 0], return_index=True)[1]]
        rows = np.vstack((old[old[:, 0] < drawn[0, 0]], drawn, old[old[:, 0] > drawn[-1, 0]]))
        profile = Profile(tuple(map(tuple, rows.tolist())))
        written = written_profile(profile, profile_keys(space.scales, index))
        space.document.edit("Draw the profile", with_profile(space.case, index, written))
        space.set_tool("select")

    def pipe_and_chainage_at(self, shown: float) -> tuple[int, float]:
        """The number of the case file's pipe at a distance on the axis, and the chainage there."""
        case = self.workspace.case
        part, place = self.workspace.scene.route.locate(shown)
        return case.written_index(case.pipes[part]), case.pipes[part].chainage_at(place)

    def _profiles(self) -> Iterator[EditableCurve]:
        space, case, route = self.workspace, self.workspace.case, self.workspace.scene.route
        names = dict.fromkeys(case.pipes[pipe].whole for pipe in route.pipes)
        for index, pipe in enumerate(() if route.in_pressure else case.written_pipes):
            owner = Selection("pipe", pipe.name)
            if pipe.name not in names or (len(names) > _FEW_PIPES and owner != space.selection):
                continue
            if len(points := profile_of(case, index).array) > _MOST_HANDLES:
                continue
            written, place = profile_keys(space.scales, index), ("pipe", index, "profile")
            sizes = [DISTANCE.conversion(unit, Site())[0] for unit in ProfileOf.units_of(written)]
            scale, shift = _axes_transform(route, case, index)
            yield EditableCurve(
                owner,
                f"the profile of {pipe.name}",
                case.draft.set(place, written),
                (*place, "points"),
                points / sizes,
                scale * sizes,
                shift,
                points * scale + shift,
                "ink",
                is_schedule=True,
                reconciled=partial(_reconciled, case, index),
            )

    def _grips(self) -> Iterator[Grip]:
        case, route = self.workspace.case, self.workspace.scene.route
        for number, device in enumerate(case.devices):
            point = route.on_pipe(Spot(None, 0.0, device.node, 0.0)) if device.on else None
            if point is not None:
                above = point[0] - (0, 14 * self.canvas.frame.pixel[1])
                slide = partial(_with_device_at, case, route, number)
                label = f"Slide {device.name}"
                yield Grip(Selection("device", device.name), label, above, slide, "accent")


def _with_device_at(case: Case, route: Route, number: int, point: Floats) -> Draft:
    index = [pipe.name for pipe in case.written_pipes].index(case.devices[number].on or "")
    scale, shift = _axes_transform(route, case, index)
    chainage = np.clip((point[0] - shift[0]) / scale[0], *case.written_pipes[index].chainages)
    return with_chainage(case.draft, number, units.rounded(float(chainage), 9))


def _axes_transform(route: Route, case: Case, index: int) -> tuple[Floats, Floats]:
    """The scale and the shift that take a written pipe's chainages and elevations to the axes."""
    part = case.locate(case.written_pipes[index].name, -np.inf)[0]
    start, end = (route.scales.length.shown(distance) for distance in route.span(part))
    first, last = case.pipes[part].chainages
    scale = np.array(((end - start) / (last - first), 1 / route.scales.head.size))
    return scale, np.array((start - first * scale[0], 0.0))


def _reconciled(case: Case, index: int, draft: Draft) -> Draft:
    try:
        return with_profile(case, index, draft.get(("pipe", index, "profile")))
    except CaseError:
        return draft
