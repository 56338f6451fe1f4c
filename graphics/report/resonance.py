"""The report's chapter on resonance, for a design that has an excitation."""

from collections.abc import Iterator
from dataclasses import replace

from ...solver.base import Message
from ...solver.resonance.cautions import is_excited
from ...solver.studies.design_check import DesignCheck
from ..figures.campbell import campbell_figure
from ..figures.scene import Scene
from ..text.prose import Heading
from ..text.resonance import campbell_text, limits_of_theory, response_text
from .parts import Chapter, Illustration, Part

_MOST_SCENARIOS = 3


def resonance_chapter(study: DesignCheck, base: Scene) -> Iterator[Part]:
    """The first scenario that is excited, and any others that resonate."""
    excited = {name: own for name, own in study.results.items() if is_excited(own.case)}
    if not excited:
        return
    yield Chapter(base.scales.say(Message("resonance.chapter")))
    resonant = (n for n, own in excited.items() if any(f.code == "resonance" for f in own.findings))
    for name in [*dict.fromkeys((next(iter(excited)), *resonant))][:_MOST_SCENARIOS]:
        yield from [Heading(name)] * bool(study.outcomes[1:])
        view = replace(base.view, nodes=None, through=None, route=None)
        yield from _of_scenario(Scene.of(excited[name], view))
    yield limits_of_theory(base.scales)


def _of_scenario(scene: Scene) -> Iterator[Part]:
    found, say, node = scene.resonance, scene.scales.say, scene.response_node
    if found.excitations:
        caption = say(Message("resonance.history_caption", node=node))
        yield Illustration(scene.panels("pulsation"), caption, 0.065)
    caption = say(Message("resonance.response_caption", node=node))
    yield Illustration(scene.panels("response"), caption, 0.075)
    yield from response_text(found.response, scene.scales)
    for diagram in found.diagrams:
        caption = say(Message("resonance.campbell_caption", device=diagram.device))
        yield Illustration([campbell_figure(diagram, scene.scales)], caption)
        yield from campbell_text(diagram, scene.scales)
