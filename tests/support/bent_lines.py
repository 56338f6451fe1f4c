"""A DN800 main that carries 0.7 m³/s at 85 m, with bends."""

from bergeron.solver import loads

INSTANT, SLOW, STILL = "[[0, 1], [0.5, 1], [0.5, 0]]", "[[0, 1], [1.5, 0]]", "1"
JOUKOWSKY = 998.2 * 1050 * 0.7
"""The force ρaQ (N) of an instant stop."""


def bent_text(*chainages, opening=INSTANT, pipe="friction_factor = 0", run="", more=""):
    bends = "".join(bend(f"b{n}", "main", at) for n, at in enumerate(chainages))
    length = "" if "profile" in pipe else "length = 1050"
    return f"""format = 1
run = {{ duration = 2.2, {run or "cavitation = false"} }}
[[pipe]]
name = "main"
from = "A"
to = "B"
diameter = 0.8
wave_speed = 1050
{length}
{pipe}
[[device]]
name = "lake"
kind = "reservoir"
at = "A"
head = 85
[[device]]
name = "gate"
kind = "valve"
at = "B"
rated_flow = 0.7
rated_head = 85
opening = {opening}
{more}
{bends}"""


def bend(name, pipe, chainage, angle=90):
    return f'[[bend]]\nname = "{name}"\non = "{pipe}"\nchainage = {chainage}\nangle = "{angle}°"\n'


def bent(*chainages, **options):
    return loads(bent_text(*chainages, **options))
