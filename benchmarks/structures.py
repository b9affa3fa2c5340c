"""The jobs that are measured, as the text of job files."""

from itertools import product

_GRID = """
units = {{length = "m", force = "kN", mass = "kg"}}
geometry = {{nodes = {nodes}, members = {members}}}
material = {{grade = "S355"}}
supports = [{{where = {{nodes = {edge}}}, fix = "xyz"}}]
loads = [{{where = {{z = 1.5}}, force = [0, 0, -6]}}]
design = {{area = {area}, gyration = [0.8, 0.5]}}
[limits]
tension = "210 MPa"
compression = "210 MPa"
code = "euler"
displacement = [{{directions = "z", limit = {sag}}}]
"""
_TOWER = """
units = {{length = "m", force = "kN", mass = "kg"}}
geometry = {{nodes = {nodes}, members = {members}}}
material = {{grade = "S355"}}
supports = [{{where = {{z = 0}}, fix = "xyz"}}]
loads = [
  {{case = "along", force = [2, 0, -4]}},
  {{case = "along", where = {{z = {height}}}, force = [10, 0, -40]}},
  {{case = "across", force = [-1, 1.5, -4]}},
  {{case = "across", where = {{z = {height}, x = [0, 9]}}, force = [0, 20, -40]}},
]
design = {{area = [2e-4, 0.05]}}
[limits]
tension = "160 MPa"
compression = "120 MPa"
displacement = [{{where = {{z = {height}}}, directions = "xy", limit = {sway}}}]
"""


def grid_lines(bays):
    """The joints and the 8 × bays² members of a double-layer grid. Ids count from 1."""
    top = [[2 * i, 2 * j, 1.5] for i, j in product(range(bays + 1), repeat=2)]
    nodes = top + [[2 * i + 1, 2 * j + 1, 0] for i, j in product(range(bays), repeat=2)]
    id_of = {tuple(node): id_ for id_, node in enumerate(nodes, 1)}
    steps = [(2, 0, 0), (0, 2, 0), *product((-1, 1), (-1, 1), [1.5])]
    members = [
        [id_, other]
        for (x, y, z), id_ in id_of.items()
        for dx, dy, dz in steps
        if (other := id_of.get((x + dx, y + dy, z + dz)))
    ]
    return nodes, members


def grid(bays, area=(2e-4, 0.05), sag=1 / 250):
    """A roof held around its edge, with a size per member and Euler buckling. Sag is per span."""
    nodes, members = grid_lines(bays)
    edge = [id_ for id_, (x, y, _) in enumerate(nodes, 1) if {x, y} & {0, 2 * bays}]
    return _GRID.format(nodes=nodes, members=members, edge=edge, area=[*area], sag=2 * bays * sag)


def tower(stories):
    """A tapering square lattice of 18 members to a story, each with a size of its own."""
    height, corners = 2 * stories, [(1, 1), (-1, 1), (-1, -1), (1, -1)]
    halves = [4 - 3 * level / stories for level in range(stories + 1)]
    nodes = [[x * h, y * h, 2 * level] for level, h in enumerate(halves) for x, y in corners]
    story = [(4, 6), (5, 7)]
    for here, next_ in ((0, 1), (1, 2), (2, 3), (3, 0)):
        story += [(here, here + 4), (here + 4, next_ + 4), (here, next_ + 4), (next_, here + 4)]
    members = [[4 * level + 1 + end for end in ends] for level in range(stories) for ends in story]
    return _TOWER.format(nodes=nodes, members=members, height=height, sway=height / 200)
