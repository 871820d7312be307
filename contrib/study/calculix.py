"""A static step in CalculiX, in mm, t, s, and so N and MPa."""

from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

import numpy as np
from scipy.spatial import cKDTree  # type: ignore[import]

from elements import Array, Axis, Mesh
from programs import Failure, run

CLEARANCE = 2  # between the support and the fillet, in widths of the fillet


@dataclass
class Problem:
    mesh: Mesh
    axis: Axis
    density: float
    modulus: float
    poisson: float
    omega2: float
    pressures: Array  # on each face
    held: Array  # nodes
    pairs: Array  # of nodes, on the first periodic side and on the second
    nonlinear: bool


@dataclass
class Solution:
    displacements: Array
    stresses: Array  # xx, yy, zz, xy, yz, zx
    forces: Array  # loads and reactions together


def held_nodes(mesh: Mesh, axis: Axis, fillet_width: float) -> Array:
    """Those of the bore; without one, the core of the disc."""
    radii = np.linalg.norm(axis.outward(mesh.points), axis=1)
    fillet = mesh.nodes_of("fillet")
    bore = (radii[mesh.faces[:, :3]] <= 1.001 * radii[mesh.cells[:, :4]].min()).all(axis=1) & (mesh.roles == "wall")
    core = radii <= radii.min() + (radii[fillet].min() - radii.min()) / 4
    held: Array = np.unique(mesh.faces[bore]) if bore.any() else np.flatnonzero(core)
    distance = cKDTree(mesh.points[held]).query(mesh.points[fillet])[0].min()
    if distance < CLEARANCE * fillet_width:
        raise Failure(f"the disc is held {distance:.3g} mm from the fillet, which would falsify its stress; "
                      f"it needs {CLEARANCE * fillet_width:.3g} mm, so give it a greater --disc-depth")
    return held


def cyclic_pairs(mesh: Mesh, axis: Axis) -> Array:
    """Sides are matched by their corners, as their middles may have been eased apart."""
    first, second = (mesh.faces[mesh.roles == role] for role in ("periodic-1", "periodic-2"))
    if len(first) + len(second) == 0:
        return np.zeros((0, 2), dtype=int)
    if len(first) == len(second):
        ends = [0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]
        here, there = ((mesh.points[side[:, ends[0]]] + mesh.points[side[:, ends[1]]]).reshape(-1, 3) / 2
                       for side in (first, second))
        gaps, nearest = cKDTree(there).query(axis.turn(here, 1))
        if gaps.max() < 1e-4 * np.ptp(mesh.points, axis=0).max():
            return np.asarray(np.unique(np.column_stack([first.ravel(), second.ravel()[nearest]]), axis=0))
    raise Failure("the sector's sides do not match node for node; mesh-write says why when it writes a .geo file")


def numbers(*values: float) -> str:
    return ",".join(f"{value:.12g}" for value in values)  # CalculiX reads 20 characters of each


def equations(problem: Problem) -> Iterator[str]:
    """The second side moves as the first does, turned by a pitch."""
    free = problem.pairs[~np.isin(problem.pairs, problem.held).any(axis=1)]
    rotation = problem.axis.rotation(1)
    if len(free):
        yield "*EQUATION"
    for first, second in free + 1:
        for i, row in enumerate(rotation):
            terms = [f"{first},{j + 1},{numbers(-share)}" for j, share in enumerate(row) if abs(share) > 1e-12]
            yield f"{len(terms) + 1}\n{second},{i + 1},1," + ",".join(terms)


def deck(problem: Problem) -> Iterator[str]:
    mesh, axis = problem.mesh, problem.axis
    yield "*NODE,NSET=NODES"
    yield from (f"{i},{numbers(*point)}" for i, point in enumerate(mesh.points.tolist(), 1))
    yield "*ELEMENT,TYPE=C3D10,ELSET=METAL"
    yield from (",".join(map(str, [i, *cell])) for i, cell in enumerate((mesh.cells + 1).tolist(), 1))
    yield f"*MATERIAL,NAME=METAL\n*ELASTIC\n{numbers(problem.modulus, problem.poisson)}"
    yield f"*DENSITY\n{numbers(problem.density)}\n*SOLID SECTION,ELSET=METAL,MATERIAL=METAL"
    yield from equations(problem)
    yield "*BOUNDARY"
    yield from (f"{node + 1},1,3" for node in problem.held)
    yield "*STEP,NLGEOM" if problem.nonlinear else "*STEP"
    yield f"*STATIC\n*DLOAD\nMETAL,CENTRIF,{numbers(problem.omega2, *axis.origin, *axis.direction)}"
    for (cell, side), pressure in zip(mesh.sides + 1, problem.pressures):
        if pressure != 0:
            yield f"{cell},P{side},{numbers(pressure)}"
    yield "*NODE FILE\nU,RF\n*EL FILE\nS,NOE\n*END STEP\n"


def read_field(results: str, name: str, nodes: int) -> Array:
    """At the last increment."""
    block = "".join(results.split(f"\n -4  {name} ")[1:][-1:]).partition("\n -3")[0]
    rows = [[line[at:at + 12] for at in range(13, len(line), 12)] for line in block.splitlines() if line[:3] == " -1"]
    if len(rows) != nodes:
        raise Failure(f"CalculiX gave {name} at {len(rows)} of {nodes} nodes")
    return np.array(rows, dtype=float)


def solve(problem: Problem, folder: Path) -> Solution:
    (folder / "stress.inp").write_text("\n".join(deck(problem)))
    (folder / "stress.frd").unlink(missing_ok=True)
    said = run("ccx", "-i", "stress", folder=folder)
    if "*ERROR" in said:
        raise Failure("CalculiX: " + " ".join(said[said.index("*ERROR"):].split()[:30]))
    results = (folder / "stress.frd").read_text()
    return Solution(*(read_field(results, name, len(problem.mesh.points)) for name in ("DISP", "STRESS", "FORC")))
