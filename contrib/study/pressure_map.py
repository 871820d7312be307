"""From a table to the pressure on each face of a mesh."""

import numpy as np
from scipy.spatial import cKDTree  # type: ignore[import]

from elements import Array, Axis, Mesh, on_faces
from pressure_table import ROLES, Table
from programs import Failure

# Parts of the blade's size: how far a point may lie off the blade, and a face from the points.
OFF_BLADE, REACH = 0.02, 0.15
NEIGHBOURS = 4


def wetted_faces(mesh: Mesh) -> Array:
    """Those of the blades. One without camber has sides with no role, which touch the fillet but not the walls."""
    faces, wetted = mesh.faces, np.isin(mesh.roles, ROLES)
    on_wall = np.isin(faces, mesh.nodes_of("hub", "shroud", "periodic-1", "periodic-2")).any(axis=1)
    possible = (mesh.roles == "wall") & ~np.isin(mesh.surfaces, mesh.surfaces[on_wall])
    while (touching := possible & ~wetted & np.isin(faces, faces[wetted]).any(axis=1)).any():
        wetted |= np.isin(mesh.surfaces, mesh.surfaces[touching])
    return wetted


def samples(nodes: Array, steps: int) -> tuple[Array, Array]:
    """Points spread over the faces, and the unit normals there."""
    grid = np.array([(i, j, steps - 1 - i - j) for i in range(steps) for j in range(steps - i)])
    points, areas = (part.reshape(-1, 3) for part in on_faces(nodes, (grid + 1 / 3) / steps))
    return points, areas / np.linalg.norm(areas, axis=1, keepdims=True)


def by_role(table: Table, roles: Array, centres: Array) -> Array:
    pressures = np.zeros(len(roles))
    for role, pressure in table.by_role.items():
        if role not in roles:
            raise Failure(f"{table.name}: the blade has no face '{role}'; model-info lists its roles")
        pressures[roles == role] = pressure
    fillet = roles == "fillet"
    if "fillet" not in table.by_role:
        pressures[fillet] = pressures[~fillet][cKDTree(centres[~fillet]).query(centres[fillet])[1]]
    return pressures


def place_points(table: Table, axis: Axis, nodes: Array, size: float) -> tuple[Array, Array]:
    """The table's rows that lie on the blade at some pitch, and the way that the blade faces at each."""
    surface, normals = samples(nodes, 4)
    tree, given = cKDTree(surface), np.array(table.points)
    rows, facing = [], []
    for pitch in range(axis.blades):
        points = axis.turn(given[:, :3], pitch)
        near = np.isfinite(tree.query(points, distance_upper_bound=OFF_BLADE * size)[0])
        candidates = tree.query(points[near], k=16)[1]
        offsets = points[near, None] - surface[candidates]
        # On a thin blade the nearest sample may be on the other side, so what counts most is to lie in its plane.
        misfits = np.abs((offsets * normals[candidates]).sum(axis=2)) + 0.1 * np.linalg.norm(offsets, axis=2)
        rows.append(np.column_stack([points[near], given[near, 3]]))
        facing.append(normals[candidates[np.arange(len(candidates)), misfits.argmin(axis=1)]])
    return np.vstack(rows), np.vstack(facing)


def by_points(table: Table, axis: Axis, roles: Array, nodes: Array) -> Array:
    size = float(np.linalg.norm(np.ptp(nodes.reshape(-1, 3), axis=0)))
    rows, facing = place_points(table, axis, nodes, size)
    if len(rows) < NEIGHBOURS:
        raise Failure(f"{table.name}: {len(rows)} of its points lie on the blade; they must be in the model's frame, "
                      "and in metres unless the headings say otherwise, as in 'x [mm]'")
    centres, normals = samples(nodes, 1)
    # With the normal as three more coordinates, the other side of the blade is out of reach.
    weight = REACH * size * 0.7
    distances, nearest = cKDTree(np.hstack([rows[:, :3], weight * facing])).query(
        np.hstack([centres, weight * normals]), k=NEIGHBOURS)
    # A flow solver's blade may have had no fillet and no tip.
    gaps = np.where(np.isin(roles, ("pressure", "suction")), distances[:, 0], cKDTree(rows[:, :3]).query(centres)[0])
    if gaps.max() > REACH * size:
        x, y, z = centres[gaps.argmax()]
        raise Failure(f"{table.name}: it has no point on the {roles[gaps.argmax()]} face near "
                      f"({x:.4g}, {y:.4g}, {z:.4g}) mm; it must cover both sides of the blade")
    shares = 1 / (distances + 1e-9 * size) ** 2
    return np.asarray((shares * rows[nearest, 3]).sum(axis=1) / shares.sum(axis=1))


def face_pressures(table: Table, mesh: Mesh, axis: Axis) -> Array:
    wetted = wetted_faces(mesh)
    roles, nodes = mesh.roles[wetted], mesh.points[mesh.faces[wetted]]
    pressures = np.zeros(len(wetted))
    pressures[wetted] = (by_role(table, roles, nodes.mean(axis=1)) if table.by_role
                         else by_points(table, axis, roles, nodes))
    return pressures
