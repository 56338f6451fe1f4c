"""Everything that the menus and the toolbars offer, one record each."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from ... import resources
from ..document.files import Files
from ..document.workspace import Workspace
from ..panels.playback import Player
from ..panels.timeline import fill_presets
from ..plane.disturbance_tool import toggle_disturbance
from ..widgets import dialogs
from ..widgets.menus import Action, Groups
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


def menus_of(window: Parts) -> dict[str, Groups]:
    return {
        "&File": _file(window),
        "&Edit": _edit(window),
        "&Draw": _draw(window.workspace, window.importer),
        "F&ollow": _follow(window.workspace, window.player),
        "&Analyse": _analyse(window),
        "&View": _view(window),
        "E&xamples": _examples(window.files),
        "&Help": [
            [
                Action("&Help on this panel", window.manual.explain, "F1"),
                Action("&Manual", window.manual.open),
                Action("&Shortcuts", window.manual.list_shortcuts),
            ],
            [Action("&About Bergeron", partial(dialogs.about, window))],
        ],
    }


def _file(window: Parts) -> Groups:
    files, outputs = window.files, window.outputs
    return [
        [
            Action("&New…", files.new, _Key.New, "Start a new case"),
            Action("&Open…", files.choose_and_open, _Key.Open, "Open a case file", "open"),
            Action("Open &recent", fill=files.list_recent),
            Action("&Save", files.save, _Key.Save, "Save the case", "save"),
            Action("Save &as…", files.save_as, "Ctrl+Shift+S"),
        ],
        [
            Action(
                "&Export a figure…",
                outputs.export_figure,
                "Ctrl+E",
                "Save or copy a figure",
                "export",
                outputs.is_ready,
                short="Export",
            ),
            Action("Export a &chart on show", fill=outputs.list_charts),
            Action("Write the re&port…", outputs.write_report, "Ctrl+R", enabled=outputs.is_ready),
            Action("Save all &tables as xlsx…", outputs.save_tables, enabled=outputs.is_ready),
            Action("Save the &histories as CSV…", outputs.save_histories, enabled=outputs.is_ready),
        ],
        [Action("&Quit", window.close, "Ctrl+Q")],
    ]


def _edit(window: Parts) -> Groups:
    space, history = window.workspace, window.workspace.document.history
    return [
        [
            Action(
                "&Undo", history.undo, _Key.Undo, "Take back the last edit", "undo", history.canUndo
            ),
            Action("&Redo", history.redo, _Key.Redo, "Make it again", "redo", history.canRedo),
        ],
        [Action("&Paste points or a picture", window.importer.paste, _Key.Paste)],
        [
            Action("&Build on the selection", fill=window.builder.fill),
            Action("&Law on the timeline", fill=partial(fill_presets, space)),
            Action("New &scenario", fill=window.scenario_maker.fill),
        ],
    ]


def _draw(space: Workspace, importer: Importer) -> Groups:
    def tool(name: str, shortcut: str, tip: str) -> Action:
        key = name.replace("&", "").lower()
        return Action(
            name,
            partial(space.set_tool, key),
            shortcut,
            tip,
            key,
            checked=lambda: space.tool == key,
            short=key.capitalize(),
        )

    return [
        [
            tool("&Select", "V", "Drag handles and curves"),
            tool("&Pen", "P", "Draw a curve or a law, click by click"),
            tool("&Freehand", "F", "Draw a curve or a law in one stroke"),
            Action(
                "S&nap",
                space.toggle_snapping,
                "G",
                "Snap to the grid",
                "snap",
                checked=lambda: space.snaps,
            ),
        ],
        [
            Action(
                "&Import points…",
                importer.import_points,
                "Ctrl+I",
                "Read a curve from a spreadsheet",
                "import",
                short="Import",
            ),
            Action(
                "&Trace a picture…",
                importer.choose_picture,
                "Ctrl+T",
                "Put a datasheet behind the plane; you can also paste or drop one",
                "trace",
                short="Trace",
            ),
            Action(
                "&Remove the picture",
                importer.remove_picture,
                enabled=lambda: bool(space.case.presentation.picture),
            ),
        ],
    ]


def _follow(space: Workspace, player: Player) -> Groups:
    move = partial(Action, enabled=lambda: space.chain is not None)

    def explaining(which: str) -> bool:
        return space.view.explain == which and space.view.step is None

    return [
        [
            move(
                "To the &start",
                partial(player.go_to, 0),
                "Ctrl+Home",
                "Back to the steady state",
                "first",
            ),
            move("Step &back", partial(player.step, -1), "PgUp", "Take back one line", "back"),
            move(
                "&Play",
                player.toggle,
                "Space",
                "Draw line after line",
                "play",
                checked=lambda: player.is_playing,
            ),
            move("Step &on", partial(player.step, 1), "PgDown", "Draw one more line", "on"),
            move(
                "&Whole épure",
                partial(player.go_to, None),
                "Ctrl+End",
                "Show the chain through the peak",
                "last",
            ),
        ],
        [
            move(
                "&Explain the peak",
                partial(player.explain, "max"),
                "E",
                "Light the lines that led to the highest {-head}",
                "highest",
                checked=partial(explaining, "max"),
                short="Explain the peak",
            ),
            move(
                "Explain the &lowest {-head}",
                partial(player.explain, "min"),
                "Shift+E",
                "Light the lines that led to the lowest {-head}",
                "lowest",
                checked=partial(explaining, "min"),
            ),
        ],
        [
            Action(
                "P&in",
                space.toggle_pin,
                "Ctrl+G",
                "Keep this result on the figures, to compare it with the next edit",
                "pin",
                checked=lambda: bool(space.pinned),
                short="Pin",
            )
        ],
    ]


def _analyse(window: Parts) -> Groups:
    space, importer = window.workspace, window.importer
    return [
        [
            Action(
                "&Disturb",
                partial(toggle_disturbance, space),
                "D",
                "Hold the manoeuvres, and start a little off the operating point",
                "disturb",
                checked=lambda: space.case.run.disturbance is not None,
                short="Disturb",
            ),
            Action(
                "&Ceiling",
                partial(space.set_tool, "ceiling"),
                "C",
                "Drag a ceiling onto the plane or the history, for the quickest closure under it",
                "ceiling",
                enabled=lambda: any("opening" in device.schedules for device in space.case.devices),
                checked=lambda: space.tool == "ceiling",
                short="Ceiling",
                is_hydraulic=True,
            ),
        ],
        [
            Action(
                "&Overlay a measured trace…",
                importer.overlay_trace,
                enabled=lambda: space.case.medium.is_liquid,
            ),
            Action(
                "&Fit the case to it…",
                window.fit.start,
                is_hydraulic=True,
                enabled=lambda: bool(space.case.presentation.traces),
            ),
            Action(
                "&Remove the traces",
                importer.remove_traces,
                enabled=lambda: bool(space.case.presentation.traces),
            ),
        ],
    ]


def _view(window: Parts) -> Groups:
    space = window.workspace
    return [
        [
            Action("&Fit", space.reframe, "Ctrl+0", "Show the curves and the whole run", "fit"),
            Action("&Nodes on show", fill=partial(_list_nodes, space)),
            Action(
                "&Zoom to the épure",
                window.plane.zoom_to_epure,
                "Z",
                enabled=lambda: space.chain is not None,
            ),
        ],
        [
            Action(
                "Profile as the &main view",
                lambda: window.enlarge_profile(not window.is_profile_large),
                "M",
                "Show the profile as large as the plane",
                checked=lambda: window.is_profile_large,
                short="Large",
                is_hydraulic=True,
            ),
            Action(
                "Pressure on the p&rofile",
                lambda: space.change_view(
                    profile="pressure" if space.view.profile == "head" else "head"
                ),
                tip="Show the pressure along the line, in place of the head",
                checked=lambda: space.view.profile == "pressure",
                short="Pressure",
                is_hydraulic=True,
            ),
            Action(
                "&Joint factors on the profile",
                lambda: space.change_view(joints=not space.view.joints),
                tip="Show the primary surge, and what each joint passes and reflects of it",
                checked=lambda: space.view.joints,
                short="Joints",
                is_hydraulic=True,
            ),
        ],
        [
            Action(
                f"{choice} theme",
                partial(window.theme.choose, choice),
                checked=lambda c=choice: window.theme.choice == c,
            )
            for choice in theme.CHOICES
        ],
    ]


def _examples(files: Files) -> Groups:
    paths = resources.examples().values()
    return [[Action(resources.title_of(path), partial(files.open_copy, path)) for path in paths]]


def _list_nodes(workspace: Workspace, menu: QMenu) -> None:
    network, shown = workspace.plane.network, workspace.chain.nodes if workspace.chain else []
    for node in workspace.plane.nodes:
        name = network.nodes[node]
        action = menu.addAction(name.replace("&", "&&"), partial(workspace.toggle_node, name))
        action.setCheckable(True)
        action.setChecked(node in shown)
