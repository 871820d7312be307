"""Ten-node tetrahedra and their six-node faces, numbered as CalculiX does."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

EDGES = np.array([(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)])
# The faces P1 to P4. Each runs clockwise seen from outside.
SIDES = np.array([(0, 1, 2, 4, 5, 6), (0, 3, 1, 7, 8, 4), (1, 3, 2, 8, 9, 5), (2, 3, 0, 9, 7, 6)])
# Gauss points of equal weight, in barycentric coordinates.
IN_VOLUME = 0.1381966011250105 + 0.4472135954999579 * np.eye(4)
ON_FACE = 1 / 6 + np.eye(3) / 2


@dataclass
class Mesh:
    points: Array  # mm
    cells: Array
    sides: Array  # of each face of the boundary: its cell, and which of the SIDES it is
    roles: Array  # likewise
    surfaces: Array  # likewise: gmsh's number for the model's face

    @property
    def faces(self) -> Array:
        return np.asarray(self.cells[self.sides[:, :1], SIDES[self.sides[:, 1]]])

    def nodes_of(self, *roles: str) -> Array:
        return np.asarray(np.unique(self.faces[np.isin(self.roles, roles)]))


@dataclass
class Axis:
    origin: Array
    direction: Array
    blades: int  # 1 if unknown

    def outward(self, points: Array) -> Array:
        offsets = points - self.origin
        return np.asarray(offsets - (offsets @ self.direction)[..., None] * self.direction)

    def rotation(self, pitches: int) -> Array:
        angle = 2 * np.pi * pitches / self.blades
        cross = np.cross(np.eye(3), self.direction)
        return np.asarray(np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross)

    def turn(self, points: Array, pitches: int) -> Array:
        return np.asarray((points - self.origin) @ self.rotation(pitches).T + self.origin)


def shapes(places: Array) -> tuple[Array, Array]:
    """The shape functions of a face or a cell at barycentric PLACES, and their slopes."""
    corners = places.shape[1]
    a, b = EDGES[: 3 * (corners - 2)].T
    unit = np.eye(corners)
    values = np.hstack([places * (2 * places - 1), 4 * places[:, a] * places[:, b]])
    slopes = np.hstack([(4 * places - 1)[..., None] * unit,
                        4 * (places[:, a, None] * unit[b] + places[:, b, None] * unit[a])])
    return values, slopes[..., 1:] - slopes[..., :1]


def in_cells(nodes: Array, places: Array) -> tuple[Array, Array]:
    """For each cell's NODES and each place: the point, and the volume that a cell so stretched would have."""
    values, slopes = shapes(places)
    return values @ nodes, np.linalg.det(slopes.transpose(0, 2, 1) @ nodes[:, None]) / 6


def on_faces(nodes: Array, places: Array) -> tuple[Array, Array]:
    """Likewise the point, and the outward normal times the area."""
    values, slopes = shapes(places)
    tangents = slopes.transpose(0, 2, 1) @ nodes[:, None]
    return values @ nodes, np.cross(tangents[:, :, 1], tangents[:, :, 0]) / 2


def gather(mesh: Mesh, members: Array, places: Array, loads: Array) -> Array:
    """The force at each node, from LOADS at the Gauss PLACES of cells or faces."""
    forces = np.zeros_like(mesh.points)
    np.add.at(forces, members, shapes(places)[0].T @ loads / len(places))
    return forces


def spin_forces(mesh: Mesh, axis: Axis, density_omega2: float) -> Array:
    points, volumes = in_cells(mesh.points[mesh.cells], IN_VOLUME)
    return gather(mesh, mesh.cells, IN_VOLUME, density_omega2 * volumes[..., None] * axis.outward(points))


def pressure_forces(mesh: Mesh, pressures: Array) -> Array:
    areas = on_faces(mesh.points[mesh.faces], ON_FACE)[1]
    return gather(mesh, mesh.faces, ON_FACE, -pressures[:, None, None] * areas)
