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

_Key = QKeySequence.StandardKey

TOOLBAR = (
    ("Open", "Save"),
    ("Undo", "Redo"),
    ("Select", "Pen", "Freehand", "Snap"),
    ("Trace a picture", "Import points"),
    ("Fit", "Pin", "Disturb", "Ceiling"),
    ("Export a figure",),
)
PROFILE = "Profile as the main view", "Pressure on the profile", "Joint factors on the profile"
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
        "E&xamples": [
            Action(resources.title_of(path), partial(window.files.open_copy, path))
            for path in resources.examples().values()
        ],
        "&Help": [
            Action("&Help on this panel", window.manual.explain, "F1"),
            Action("&Manual", window.manual.open),
            Action("&Shortcuts", window.manual.list_shortcuts),
            SEPARATOR,
            Action("&About Bergeron", partial(dialogs.about, window)),
        ],
    }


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
    yield output("&Export a figure…", outputs.export_figure, "Ctrl+E", tip, "export", "Export")
    yield Action("Export a &chart on show", fill=outputs.list_charts)
    yield output("Write the re&port…", outputs.write_report, "Ctrl+R")
    yield output("Save all &tables as xlsx…", outputs.save_tables)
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
    yield Action("&Law on the timeline", fill=partial(fill_presets, space))
    yield Action("New &scenario", fill=window.scenario_maker.fill)


def _tool(space: Workspace, name: str, shortcut: str, tip: str) -> Action:
    key, title = name.lower(), f"&{name}"
    choose = partial(space.set_tool, key)
    return Action(title, choose, shortcut, tip, key, name, checked=lambda: space.tool == key)


def _draw(space: Workspace, importer: Importer) -> Iterator[Action]:
    yield _tool(space, "Select", "V", "Drag handles and curves")
    yield _tool(space, "Pen", "P", "Draw a curve or a law, click by click")
    yield _tool(space, "Freehand", "F", "Draw a curve or a law in one stroke")
    tip = "Snap to the grid"
    yield Action("S&nap", space.toggle_snapping, "G", tip, "snap", checked=lambda: space.snaps)
    yield SEPARATOR
    tip = "Read a curve from a spreadsheet"
    yield Action("&Import points…", importer.import_points, "Ctrl+I", tip, "import", "Import")
    tip = "Put a datasheet behind the plane; you can also paste or drop one"
    yield Action("&Trace a picture…", importer.choose_picture, "Ctrl+T", tip, "trace", "Trace")
    on_picture = partial(Action, enabled=lambda: bool(space.case.presentation.picture))
    yield on_picture("&Remove the picture", importer.remove_picture)


def _follow(space: Workspace, player: Player) -> Iterator[Action]:
    move = partial(Action, enabled=lambda: space.chain is not None)
    tip = "Back to the steady state"
    yield move("To the &start", partial(player.go_to, 0), "Ctrl+Home", tip, "first")
    yield move("Step &back", partial(player.step, -1), "PgUp", "Take back one line", "back")
    tip = "Draw line after line"
    yield move("&Play", player.toggle, "Space", tip, "play", checked=lambda: player.is_playing)
    yield move("Step &on", partial(player.step, 1), "PgDown", "Draw one more line", "on")
    tip = "Show the chain through the peak"
    yield move("&Whole épure", partial(player.go_to, None), "Ctrl+End", tip, "last")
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
        "P&in", space.toggle_pin, "Ctrl+G", tip, "pin", "Pin", checked=lambda: bool(space.pinned)
    )


def _analyse(window: Parts) -> Iterator[Action]:
    space, importer = window.workspace, window.importer
    tip = "Hold the manoeuvres, and start a little off the operating point"
    switch = partial(Action, checked=lambda: space.case.run.disturbance is not None)
    yield switch("&Disturb", partial(toggle_disturbance, space), "D", tip, "disturb", "Disturb")
    tip = "Drag a ceiling onto the plane or the history, for the quickest closure under it"
    yield replace(
        _tool(space, "Ceiling", "C", tip),
        enabled=lambda: any("opening" in device.schedules for device in space.case.devices),
        is_hydraulic=True,
    )
    yield SEPARATOR
    on_liquid = partial(Action, enabled=lambda: space.case.medium.is_liquid)
    yield on_liquid("&Overlay a measured trace…", importer.overlay_trace)
    on_traces = partial(Action, enabled=lambda: bool(space.case.presentation.traces))
    yield on_traces("&Fit the case to it…", window.fit.start, is_hydraulic=True)
    yield on_traces("&Remove the traces", importer.remove_traces)


def _view(window: Parts) -> Iterator[Action]:
    space = window.workspace
    yield Action("&Fit", space.reframe, "Ctrl+0", "Show the curves and the whole run", "fit")
    yield Action("&Nodes on show", fill=partial(_list_nodes, space))
    zoom = window.plane.zoom_to_epure
    yield Action("&Zoom to the épure", zoom, "Z", enabled=lambda: space.chain is not None)
    yield SEPARATOR
    yield Action(
        "Profile as the &main view",
        lambda: window.enlarge_profile(not window.is_profile_large),
        "M",
        "Show the profile as large as the plane",
        label="Large",
        checked=lambda: window.is_profile_large,
        is_hydraulic=True,
    )
    yield Action(
        "Pressure on the p&rofile",
        lambda: space.change_view(profile="pressure" if space.view.profile == "head" else "head"),
        tip="Show the pressure along the line, in place of the head",
        label="Pressure",
        checked=lambda: space.view.profile == "pressure",
        is_hydraulic=True,
    )
    yield Action(
        "&Joint factors on the profile",
        lambda: space.change_view(joints=not space.view.joints),
        tip="Show the primary surge, and what each joint passes and reflects of it",
        label="Joints",
        checked=lambda: space.view.joints,
        is_hydraulic=True,
    )
    yield SEPARATOR
    for choice in theme.CHOICES:
        choose = partial(window.theme.choose, choice)
        yield Action(f"{choice} theme", choose, checked=lambda c=choice: window.theme.choice == c)


def _list_nodes(workspace: Workspace, menu: QMenu) -> None:
    network, shown = workspace.plane.network, workspace.chain.nodes if workspace.chain else []
    for node in workspace.plane.nodes:
        name = network.nodes[node]
        action = menu.addAction(name.replace("&", "&&"), partial(workspace.toggle_node, name))
        action.setCheckable(True)
        action.setChecked(node in shown)
