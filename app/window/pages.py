"""Every page that a pane can show, one record each."""

from PySide6.QtWidgets import QWidget

from ..widgets.layouts import stacked
from .pane import WindowPage
from .parts import Parts


def pages_of(window: Parts, playback: QWidget) -> list[WindowPage]:
    """In the order of the panes' headings."""
    return [
        WindowPage("Inspector", window.inspector, "", "case-file.md#tables", "side"),
        WindowPage(
            "Points of the épure",
            window.points,
            "",
            "window.md#following-the-construction",
            "side",
        ),
        WindowPage(
            "Épure",
            window.plane,
            "What each end can do, and the waves between them",
            "window.md#the-épure",
            "Sketch.main Stability.main Protect.main Report.beside",
        ),
        WindowPage(
            "Operating points and modes",
            window.stability,
            "Whether a small disturbance grows",
            "stability.md",
            "Stability.below",
        ),
        WindowPage(
            "Mode shapes",
            window.mode_shapes,
            "Pick a mode, to see it along the line",
            "stability.md#the-modes-and-their-shapes",
            "Stability.corner",
        ),
        WindowPage(
            "History",
            window.history,
            "{-Head} against time",
            "window.md#the-history",
            "Sketch.beside Stability.below Protect.below Report.beside",
        ),
        WindowPage(
            "Profile",
            window.profile,
            "The extremes along the line",
            "window.md#the-profile",
            "Sketch.beside Protect.main Report.beside",
        ),
        WindowPage(
            "Device histories",
            window.devices,
            "What each device does in time",
            "protection.md",
            "Sketch.beside Protect.below",
        ),
        WindowPage(
            "Timeline",
            stacked(playback, window.timeline, stretched=window.timeline),
            "What is operated, and when",
            "window.md#the-timeline",
            "Sketch.below Protect.below",
        ),
        WindowPage(
            "Table of pipes",
            window.sections,
            "Every pipe, to type or paste",
            "window.md#the-schematic",
            "Protect.main",
        ),
        WindowPage(
            "Stability map",
            window.stability_map,
            "Where the line is stable, as two values vary",
            "stability.md#the-map",
            "Stability.beside",
        ),
        WindowPage(
            "Frequency response",
            window.response,
            "The frequencies at which the line resonates",
            "resonance.md#the-frequency-response",
            "Stability.beside",
        ),
        WindowPage(
            "Campbell diagram",
            window.campbell,
            "A pump's pulses against the natural frequencies",
            "resonance.md#the-campbell-diagram",
            "Stability.beside",
        ),
        WindowPage(
            "Peaks and crossings",
            window.crossings,
            "Each resonance, and what may excite it",
            "resonance.md#the-caution",
            "Stability.below",
        ),
        WindowPage(
            "Forced history",
            window.forced_history,
            "How the swing of a pulsation builds up",
            "resonance.md#how-long-a-forced-run-lasts",
            "Stability.below",
        ),
        WindowPage(
            "Scenarios",
            window.scenarios,
            "The load cases that the design must pass",
            "scenarios.md",
            "Protect.beside",
        ),
        WindowPage(
            "Find the protection",
            window.options,
            "The usual remedies, sized and side by side",
            "remedies.md",
            "Protect.beside",
        ),
        WindowPage(
            "Size the protection",
            window.sizing,
            "The least that passes",
            "sizing.md",
            "Protect.beside",
        ),
        WindowPage(
            "Worst closure",
            window.worst,
            "The opening from which the surge is greatest",
            "sizing.md#the-worst-manoeuvre",
            "Protect.beside",
        ),
        WindowPage(
            "Best closing law",
            window.stroking,
            "The quickest that keeps to the limits",
            "sizing.md#valve-stroking",
            "Protect.beside",
        ),
        WindowPage(
            "Specification",
            window.specification,
            "What to order, at the worst of the design scenarios",
            "protection.md#the-specification",
            "Protect.beside",
        ),
        WindowPage(
            "Forces",
            window.forces,
            "The thrust on bends, and the force on straight legs",
            "forces.md",
            "Protect.beside",
        ),
        WindowPage(
            "Criteria",
            window.criteria_page,
            "Each criterion, where its margin is least",
            "window.md#the-checks",
            "Report.main",
        ),
        WindowPage(
            "Pressures along the line",
            window.pressures,
            "The extremes and margins, by node and chainage",
            "window.md#the-checks",
            "Report.below",
        ),
        WindowPage(
            "Uncertain inputs",
            window.ranges,
            "The ranges within which the design is tried",
            "window.md#the-checks",
            "Report.below",
        ),
        WindowPage(
            "Classical formulas",
            window.formulas,
            "Hand calculations beside the computed values",
            "formulas.md",
            "Report.below",
        ),
        WindowPage(
            "Effect of each input",
            window.tornado,
            "Which uncertain input decides a criterion",
            "window.md#the-checks",
            "Report.beside",
        ),
    ]
