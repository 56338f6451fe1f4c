"""Everything that the menus and the toolbars offer, one record each."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from ... import resources
from ..document.workspace import Workspace
from ..panels.playback import Player
from ..panels.timeline import fill_presets
from ..plane.disturbance_tool import toggle_disturbance
from ..widgets import dialogs
from ..widgets.menus import SEPARATOR, Action
from . import theme
from .parts import Parts
from .paste_and_drop import Importer
from .tasks import PROTECT, REPORT, SKETCH, STABILITY, TASKS

_Key = QKeySequence.StandardKey

_UNDO, _AXES = ("Undo", "Redo"), ("Fit the view", "Axes")
TOOLBAR = {
    SKETCH: (
        _UNDO,
        ("Select", "Pen", "Freehand", "Snap to the grid"),
        ("Trace a datasheet", "Import points"),
        (*_AXES, "Pin this run to compare"),
    ),
    STABILITY: (_UNDO, ("Select", "Pen"), _AXES, ("Disturb the operating point",)),
    PROTECT: (
        _UNDO,
        ("Select", "Pen", "Import points"),
        ("Play", "Pin this run to compare"),
        ("Find the protection", "Set a head limit for closing"),
    ),
    REPORT: (_UNDO, ("Export a figure", "Save all tables as xlsx", "Write the report")),
}
PROFILE = "Pressure on the profile", "Reflections at the joints"
PLAYBACK = (
    "To the start",
    "Step back",
    "Play",
    "Step on",
    "Whole épure",
    "Explain the peak",
    "Explain the lowest head",
)


def menus_of(window: Parts) -> dict[str, Iterable[Action]]:
    return {
        "&File": _file(window),
        "&Edit": _edit(window),
        "&Draw": _draw(window.workspace, window.importer),
        "F&ollow": _follow(window.workspace, window.player),
        "&Analyse": _analyse(window),
        "&View": _view(window),
        "E&xamples": _examples(window),
        "&Help": [
            Action("&Help on this panel", window.manual.explain, "F1"),
            Action("&Manual", window.manual.open),
            Action("&Shortcuts", window.manual.list_shortcuts),
            Action("&First hints", partial(_repeat_hints, window)),
            SEPARATOR,
            Action("&About Bergeron", partial(dialogs.about, window)),
        ],
    }


def _examples(window: Parts) -> Iterator[Action]:
    for heading, paths in resources.example_groups().items():
        yield SEPARATOR
        yield Action(heading, enabled=lambda: False)  # not every style shows a section's title
        for path in paths:
            yield Action(resources.title_of(path), partial(window.files.open_copy, path))


def _repeat_hints(window: Parts) -> None:
    window.bench.turn_to(SKETCH)
    window.notices.repeat_hints()


def _file(window: Parts) -> Iterator[Action]:
    files, outputs = window.files, window.outputs
    output = partial(Action, enabled=outputs.is_ready)
    yield Action("&New…", files.new, _Key.New, "Start a new case")
    yield Action("&Open…", files.choose_and_open, _Key.Open, "Open a case file", "open")
    yield Action("Open &recent", fill=files.list_recent)
    yield Action("&Save", files.save, _Key.Save, "Save the case", "save")
    yield Action("Save &as…", files.save_as, "Ctrl+Shift+S")
    yield SEPARATOR
    tip = "Save or copy a figure"
    yield output(
        "&Export a figure…", outputs.export_figure, "Ctrl+E", tip, "export", is_labelled=True
    )
    yield Action("Export a &chart on show", fill=outputs.list_charts)
    yield output(
        "Write the re&port…", outputs.write_report, "Ctrl+R", icon="report", is_labelled=True
    )
    yield output("Save all &tables as xlsx…", outputs.save_tables, icon="import", is_labelled=True)
    yield output("Save the &histories as CSV…", outputs.save_histories)
    yield SEPARATOR
    yield Action("&Quit", window.close, "Ctrl+Q")


def _edit(window: Parts) -> Iterator[Action]:
    space, history = window.workspace, window.workspace.document.history
    tip = "Take back the last edit"
    yield Action("&Undo", history.undo, _Key.Undo, tip, "undo", enabled=history.canUndo)
    yield Action("&Redo", history.redo, _Key.Redo, "Make it again", "redo", enabled=history.canRedo)
    yield SEPARATOR
    yield Action("&Paste points or a picture", window.importer.paste, _Key.Paste)
    yield SEPARATOR
    yield Action("&Build on the selection", fill=window.builder.fill)
    yield Action("Usual &law for the timeline", fill=partial(fill_presets, space))
    yield Action("New &scenario", fill=window.scenario_maker.fill)


def _tool(space: Workspace, name: str, shortcut: str, tip: str) -> Action:
    key, title = name.lower(), f"&{name}"
    choose = partial(space.set_tool, key)
    return Action(title, choose, shortcut, tip, key, name, checked=lambda: space.tool == key)


def _draw(space: Workspace, importer: Importer) -> Iterator[Action]:
    yield _tool(space, "Select", "V", "Drag handles and curves")
    yield _tool(space, "Pen", "P", "Draw a curve or a law, click by click")
    yield _tool(space, "Freehand", "F", "Draw a curve or a law in one stroke")
    yield Action(
        "S&nap to the grid", space.toggle_snapping, "G", icon="snap", checked=lambda: space.snaps
    )
    yield SEPARATOR
    tip = "Read a curve from a spreadsheet"
    yield Action(
        "&Import points…", importer.import_points, "Ctrl+I", tip, "import", is_labelled=True
    )
    tip = "Take curves from a PDF or a picture; you can also paste or drop one"
    yield Action(
        "&Trace a datasheet…", importer.choose_datasheet, "Ctrl+T", tip, "trace", is_labelled=True
    )
    on_picture = partial(Action, enabled=lambda: bool(space.case.presentation.picture))
    yield on_picture("&Remove the picture", importer.remove_picture)


def _follow(space: Workspace, player: Player) -> Iterator[Action]:
    move = partial(Action, enabled=lambda: space.chain is not None)
    tip = "Back to the steady state"
    yield move("To the &start", partial(player.go_to, 0), "Ctrl+Home", tip, "first")
    yield move("Step &back", partial(player.step, -1), "PgUp", "Take back one line", "back")
    tip = "Play the run: the waves in the line, and the épure line after line"
    yield move("&Play", player.toggle, "Space", tip, "play", checked=lambda: player.is_playing)
    yield move("Step &on", partial(player.step, 1), "PgDown", "Draw one more line", "on")
    tip = "Show the whole of the first swing"
    yield move("&Whole épure", partial(player.go_to, None), "Ctrl+End", tip, "last")
    yield move("Play &faster", lambda: player.set_pace(player.pace + 1), "Ctrl+]")
    yield move("Play slowe&r", lambda: player.set_pace(player.pace - 1), "Ctrl+[")
    yield SEPARATOR
    tip = "Light the lines that led to the highest {-head}"
    peak, is_on = partial(player.explain, "max"), partial(player.is_explaining, "max")
    yield move("&Explain the peak", peak, "E", tip, "highest", "Explain the peak", checked=is_on)
    tip = "Light the lines that led to the lowest {-head}"
    trough, is_on = partial(player.explain, "min"), partial(player.is_explaining, "min")
    yield move("Explain the &lowest {-head}", trough, "Shift+E", tip, "lowest", checked=is_on)
    yield SEPARATOR
    tip = "Keep this result on the figures, to compare it with the next edit"
    yield Action(
        "P&in this run to compare",
        space.toggle_pin,
        "Ctrl+G",
        tip,
        "pin",
        "Pin to compare",
        enabled=lambda: bool(space.pinned or not space.live.problem),
        checked=lambda: bool(space.pinned),
    )


def _analyse(window: Parts) -> Iterator[Action]:
    space, importer = window.workspace, window.importer
    tip = "Hold the manoeuvres, and start a little off the operating point"
    switch = partial(Action, checked=lambda: space.case.run.disturbance is not None)
    yield switch(
        "&Disturb the operating point",
        partial(toggle_disturbance, space),
        "D",
        tip,
        "disturb",
        is_labelled=True,
    )
    tip = "Size the usual remedies, and lay them side by side"
    find = partial(_find_protection, window)
    yield Action("Find the &protection", find, tip=tip, is_labelled=True, is_hydraulic=True)
    tip = "Drag a limit onto the épure or the history, for the quickest closure that keeps to it"
    yield replace(
        _tool(space, "Ceiling", "C", tip),
        title="Set a &head limit for closing",
        run=partial(_choose_head_limit, window),
        label="",
        is_labelled=True,
        enabled=lambda: any("opening" in device.schedules for device in space.case.devices),
        is_hydraulic=True,
    )
    yield SEPARATOR
    on_liquid = partial(Action, enabled=lambda: space.case.medium.is_liquid)
    yield on_liquid("&Overlay a measured trace…", importer.overlay_trace)
    on_traces = partial(Action, enabled=lambda: bool(space.case.presentation.traces))
    yield on_traces("&Fit the case to it…", window.fit.start, is_hydraulic=True)
    yield on_traces("&Remove the traces", importer.remove_traces)


def _find_protection(window: Parts) -> None:
    window.bench.show_panel(window.options)
    window.options.start()


def _choose_head_limit(window: Parts) -> None:
    if not window.plane.isVisible():
        window.bench.show_panel(window.history)
    window.workspace.set_tool("ceiling")


def _view(window: Parts) -> Iterator[Action]:
    space, bench = window.workspace, window.bench
    for number, task in enumerate(TASKS, 1):
        turn, keys = partial(bench.turn_to, task), f"Ctrl+{number}"
        yield Action(
            task.title,
            turn,
            keys,
            task.purpose,
            label=task.title,
            checked=lambda t=task: bench.task is t,
        )
    yield Action("&Go to a page", fill=bench.list_pages)
    yield Action("&Criteria and findings", window.drawer.toggle, "Ctrl+K")
    yield SEPARATOR
    yield Action(
        "&Fit the view", space.reframe, "Ctrl+0", "Show the curves and the whole run", "fit"
    )
    yield Action(
        "&Axes", tip="Choose what the axes show", label="Axes ▾", fill=partial(_list_axes, space)
    )
    yield Action("&Nodes on show", fill=partial(_list_nodes, space))
    zoom = window.plane.zoom_to_epure
    yield Action("&Zoom to the épure", zoom, "Z", enabled=lambda: space.chain is not None)
    yield _guide(space, "peak", "&Peak on the épure", "Mark the highest {-head}")
    yield _guide(space, "slope", "&Slope of the lines", "Draw a triangle with the lines' slope")
    yield _guide(space, "key", "&Key to the épure", "Say what each kind of line means")
    yield SEPARATOR
    yield Action(
        "Pressure on the p&rofile",
        lambda: space.change_view(profile="pressure" if space.view.profile == "head" else "head"),
        tip="Show the pressure along the line, in place of the head",
        label="Pressure",
        checked=lambda: space.view.profile == "pressure",
        is_hydraulic=True,
    )
    yield Action(
        "Reflections at the &joints",
        lambda: space.change_view(joints=not space.view.joints),
        tip="Show the primary surge, and what each joint passes and reflects of it",
        label="Reflections",
        checked=lambda: space.view.joints,
        is_hydraulic=True,
    )
    yield SEPARATOR
    for choice in theme.CHOICES:
        choose = partial(window.theme.choose, choice)
        yield Action(f"{choice} theme", choose, checked=lambda c=choice: window.theme.choice == c)


def _list_axes(workspace: Workspace, menu: QMenu) -> None:
    case, axes = workspace.case, workspace.view.axes
    groups: dict[str, dict[str, str]] = {}
    if case.medium.is_liquid:
        groups["across"] = {"velocity": "Velocity across", "flow": "Flow across"}
    if case.medium.name != "line":
        term = case.wording.term
        groups["up"] = {"head": f"{term('Head')} up", "pressure": f"{term('Pressure')} up"}
        if len(case.pipes) > 1:
            groups["pipe"] = {pipe.name: f"In {pipe.name}" for pipe in case.pipes}
    for key, options in groups.items():
        menu.addSeparator()
        own = menu.addMenu(case.wording.fill("Of which {-pipe}")) if key == "pipe" else menu
        chosen = workspace.scales.pipe.name if key == "pipe" else getattr(axes, key)
        for value, title in options.items():
            choose = partial(workspace.change_view, axes=replace(axes, **{key: value}))
            action = own.addAction(title.replace("&", "&&"), choose)
            action.setCheckable(True)
            action.setChecked(value == chosen)


def _guide(space: Workspace, name: str, title: str, tip: str) -> Action:
    toggle = partial(space.toggle_guide, name)
    return Action(title, toggle, tip=tip, checked=lambda: getattr(space.view, name))


def _list_nodes(workspace: Workspace, menu: QMenu) -> None:
    network, shown = workspace.plane.network, workspace.chain.nodes if workspace.chain else []
    for node in workspace.plane.nodes:
        name = network.nodes[node]
        action = menu.addAction(name.replace("&", "&&"), partial(workspace.toggle_node, name))
        action.setCheckable(True)
        action.setChecked(node in shown)
