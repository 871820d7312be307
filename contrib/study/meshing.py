"""A second-order mesh from gmsh that is fine at the fillet and coarse elsewhere."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from elements import EDGES, IN_VOLUME, SIDES, Array, Mesh, in_cells
from programs import Failure, run

# The model's own script resolves every thin edge, which only the root needs. So its sizes get a floor, which rises
# with the distance from the fillet.
SCRIPT = """Include "metal.geo";
f = 2 * #fields() + 2;
Field[f] = Distance;
Field[f].SurfacesList = {{face({{{fillets}}})}};
Field[f].NumPointsPerCurve = 100;
Field[f + 1] = MathEval;
Field[f + 1].F = Sprintf("Max({scale:.6f} * F1, Min({near:.6f} + {growth:.6f} * F%g, {far:.6f}))", f);
last = f + 1;
{balls}Field[last + 1] = Min;
Field[last + 1].FieldsList = {{f + 1 : last}};
Background Field = last + 1;
Mesh.MeshSizeMax = {largest:.6f};
Mesh.ElementOrder = 2;
"""
BALL = """last += 1;
Field[last] = Ball;
Field[last].XCenter = {0:.6f};
Field[last].YCenter = {1:.6f};
Field[last].ZCenter = {2:.6f};
Field[last].Radius = 2 * {3:.6f};
Field[last].VIn = {3:.6f};
Field[last].Thickness = 250 * {3:.6f};
Field[last].VOut = 100 * {3:.6f};
"""
SCALE = 1.6  # of the script's sizes, which are half the least radius of curvature
NEAR, FAR, LARGEST = 0.002, 0.04, 0.08  # parts of the body's size: the floor's two ends, and the ceiling
GROWTH, LOWEST_FLOOR = 0.6, 0.25
TRIANGLE, TETRAHEDRON = "9", "11"
LEAST_STRETCH = 0.1  # of a cell's volume at any place, over that of the straight cell
VOLUME_ERROR = 0.01


class Spot(NamedTuple):
    """A place that needs small elements."""

    point: Array
    size: float


def section(text: str, name: str) -> list[str]:
    return text.partition(f"${name}\n")[2].partition(f"$End{name}")[0].splitlines()[1:]


def read_msh(path: Path) -> Mesh:
    text = path.read_text(errors="replace")
    names = {int(line.split()[1]): line.split('"')[1] for line in section(text, "PhysicalNames") if line[0] == "2"}
    nodes = np.loadtxt(section(text, "Nodes"))
    rows = [line.split() for line in section(text, "Elements")]
    triangles = np.array([row for row in rows if row[1] == TRIANGLE], dtype=int)
    cells = np.array([row[-10:] for row in rows if row[1] == TETRAHEDRON], dtype=int)
    if len(cells) == 0:
        raise Failure("gmsh made no tetrahedra")
    cells = cells[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]]
    corners = np.sort(cells[:, SIDES[:, :3]].reshape(-1, 3)).tolist()
    places = {tuple(three): place for place, three in enumerate(corners)}
    found = np.array([places.get(tuple(three), -1) for three in np.sort(triangles[:, -6:-3]).tolist()])
    if found.min() < 0:
        raise Failure("gmsh's tetrahedra do not fill its surface")
    used, renumbered = np.unique(cells, return_inverse=True)
    return Mesh(points=nodes[np.searchsorted(nodes[:, 0], used), 1:], cells=renumbered.reshape(-1, 10),
                sides=np.column_stack(np.divmod(found, 4)), roles=np.array([names[tag] for tag in triangles[:, 3]]),
                surfaces=triangles[:, 4])


def straighten(mesh: Mesh) -> None:
    """Eases the mid-side nodes of cells that their curved sides turn inside out, or nearly."""
    places = np.vstack([np.eye(4), np.eye(4)[EDGES].mean(axis=1), IN_VOLUME])
    suspects: Array = mesh.cells
    for _ in range(100):
        nodes = mesh.points[suspects]
        straight = np.linalg.det(nodes[:, 1:4] - nodes[:, :1]) / 6
        bad = suspects[in_cells(nodes, places)[1].min(axis=1) <= LEAST_STRETCH * np.abs(straight)]
        if len(bad) == 0:
            return
        mesh.points[bad[:, 4:]] += 0.25 * (mesh.points[bad[:, EDGES]].mean(axis=2) - mesh.points[bad[:, 4:]])
        suspects = mesh.cells[np.isin(mesh.cells, bad[:, 4:]).any(axis=1)]
    raise Failure("gmsh made a flat tetrahedron")


def fill(folder: Path, body: Any, script: str) -> Mesh:
    (folder / "stress.geo").write_text(script)
    run("gmsh", "-3", "-nt", "1", "-v", "2", "-format", "msh2", "-o", "stress.msh", "stress.geo", folder=folder)
    mesh = read_msh(folder / "stress.msh")
    straighten(mesh)
    error = in_cells(mesh.points[mesh.cells], IN_VOLUME)[1].mean(axis=1).sum() / body["volume"] - 1
    if abs(error) > VOLUME_ERROR:
        raise Failure(f"the mesh's volume is off by {error:.1%}")
    return mesh


class Mesher:
    def __init__(self, model: Path, body: Any, folder: Path, fineness: float) -> None:
        self.body, self.folder, self.fineness, self.floor = body, folder, fineness, 1.0
        self.size = float(np.linalg.norm(np.subtract(body["box"]["high"], body["box"]["low"])))
        script = folder / "metal.geo"
        run("mesh-write", "--quiet", f"--body={body['name']}", f"--chord={self.size}", "-o", script, "--", model)
        self.fillets = re.findall(r'Physical Surface\("fillet"\) = {face\({([^}]*)', script.read_text())[0]

    def script(self, spots: list[Spot]) -> str:
        size, floor = self.size / self.fineness, self.floor
        return SCRIPT.format(fillets=self.fillets, scale=SCALE / self.fineness, largest=LARGEST * size,
                             near=floor * NEAR * size, far=floor * FAR * size, growth=floor * GROWTH / self.fineness,
                             balls="".join(BALL.format(*spot.point, spot.size) for spot in spots))

    def mesh(self, spots: list[Spot]) -> Mesh:
        """Where gmsh fails, as it may round a thin edge, it is tried again with a lower floor."""
        while True:
            try:
                return fill(self.folder, self.body, self.script(spots))
            except Failure as failure:
                if self.floor <= LOWEST_FLOOR:
                    raise Failure(f"'{self.body['name']}' cannot be meshed: {failure}") from None
                self.floor /= 2
