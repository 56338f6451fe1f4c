"""The classical plate: the épure and the history side by side, on one vertical axis."""

from ..drawing.figure import Figure
from .scene import Scene


def panels(scene: Scene) -> list[Figure]:
    epure = scene.epure()
    return [epure, scene.history(epure.y.limits)]
