"""The pipe of `valve-closure` with its flow imposed, whose response is known in closed form."""

import numpy as np
from lines import AREA, GRAVITY, device, line, pipe, reservoir

from bergeron.solver.case.validation import validate

FLOW = 0.477


def main(start="A", end="B", **keys):
    """A wave crosses it in half a second, so its modes lie at 0.5, 1.5, 2.5 ... Hz."""
    return pipe(start, end, **{"length": 600, "wave_speed": 1200, "friction_factor": 0.018, **keys})


def sine(frequency, amplitude=0.001, mean=FLOW, place="B"):
    law = {"mean": mean, "amplitude": amplitude, "frequency": frequency}
    return device("flow", place, flow=law) | {"name": "source"}


def open_run(*tables, duration=None, **sections):
    """A case whose duration is left to the program, with more sections such as `limits`."""
    draft = line(*tables).draft.set(("run", "duration"), duration)
    for section, table in sections.items():
        draft = draft.set((section,), {**draft.get((section,), {}), **table})
    return validate(draft)


def forced(source, duration=None, pipe=None, **sections):
    return open_run(pipe or main(), reservoir(head=150), source, duration=duration, **sections)


def by_theory(frequencies, friction_factor=0.018):
    """Zc tanh γL (s/m²), with γ = √(s² + s g A R)/a and R = f Q/(g D A²)."""
    s, resistance = 2j * np.pi * np.asarray(frequencies), friction_factor * FLOW / (0.5 * AREA)
    gamma = np.sqrt(s**2 + s * resistance) / 1200
    return gamma * 1200**2 / (s * GRAVITY * AREA) * np.tanh(gamma * 600)


def last_swing(run, node="B"):
    """The amplitude of a node's head in the last eighth of a run."""
    return np.ptp(run.head(node)[-len(run.times) // 8 :]) / 2


def codes(result):
    return [finding.code for finding in result.findings]
