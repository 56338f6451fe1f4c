"""EPANET files."""

SMALL = """[TITLE]
A pump, a valve and a closed pipe
[JUNCTIONS]
J1 0 0
J2 2 10
J3 2 0
J4 5 20
[RESERVOIRS]
R1 10
[TANKS]
T1 25 5 0 10 8 0
[PIPES]
P1 J1 J2 500 250 120 0 Open
P2 J3 J4 400 200 120 2 CV
P3 J4 T1 600 200 100 0 Open
P4 J1 J4 1500 100 120 0 Closed
[PUMPS]
PU R1 J1 HEAD C1
[VALVES]
V1 J2 J3 200 TCV 5 0
[CURVES]
C1 50 40
G 0 0
G 100 20
[OPTIONS]
Units LPS
Headloss H-W
[END]
"""


def grid(side=4):
    """A square of streets, which a pump feeds at one corner and a tank at the other."""
    nodes = [(row, column) for row in range(side) for column in range(side)]
    pairs = [(a, b) for a in nodes for b in nodes if (b[0] - a[0], b[1] - a[1]) in ((0, 1), (1, 0))]

    def name(node):
        return f"N{node[0]}{node[1]}"

    lines = ["[JUNCTIONS]", *(f"{name(node)} {2 * node[0]} 3" for node in nodes)]
    lines += [
        "[RESERVOIRS]",
        "well 5",
        "tower 45",
        "[PIPES]",
        f"riser {name(nodes[-1])} tower 300 250 120",
    ]
    lines += [
        f"P{n} {name(a)} {name(b)} {200 + 30 * (n % 5)} 200 120" for n, (a, b) in enumerate(pairs)
    ]
    lines += ["[PUMPS]", "lift well N00 HEAD C", "[CURVES]", "C 70 45", "[COORDINATES]"]
    lines += [f"{name(node)} {100 * node[1]} {100 * node[0]}" for node in nodes]
    lines += ["well -150 0", f"tower {100 * side + 50} {100 * side - 100}"]
    return "\n".join([*lines, "[OPTIONS]", "Units LPS", ""])
