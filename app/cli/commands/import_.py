import json
from argparse import Namespace

from ....solver import CaseError, save
from ....solver.base import Message
from ....solver.case.file import blaming
from ....solver.epanet import convert, read_model, read_wave_speed


def run(arguments: Namespace) -> None:
    if arguments.output.suffix.lower() == ".inp":
        raise CaseError(Message("command.not_a_case_name", path=str(arguments.output)))
    speeds = {}
    for text in arguments.wave_speed:
        material, _, speed = text.rpartition("=")
        speeds[material.strip()] = read_wave_speed(speed, "--wave-speed")
    model = read_model(arguments.file)
    with blaming(arguments.file):
        case, gap, messages = convert(model, speeds.pop("", None), speeds, arguments.fixed_demands)
    save(case, arguments.output)
    notes = [case.wording.say(message) for message in messages]
    counts = {"nodes": len(case.nodes), "pipes": len(case.pipes), "devices": len(case.devices)}
    if arguments.json:
        print(json.dumps({**counts, "head_gap": gap, "notes": notes}, indent=2))
        return
    print(f"{arguments.output}: {', '.join(f'{n} {word}' for word, n in counts.items())}.")
    print(*(f"- {note}" for note in notes), sep="\n")
    print("Nothing is operated yet. In the window, select a pump, a valve or a demand to stop it.")
