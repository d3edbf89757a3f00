"""Flows with no divergence, as differences of a streamfunction held at cell corners.

The streamfunction rises to the left of the flow, and the flux through a face is its rise from one
end of the face to the other. What enters a cell therefore leaves it, whatever the values are.
"""

from typing import Any, TypeAlias

import numpy as np
import scipy

from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array, Indices, Mask, ratio

Matrix: TypeAlias = Any  # a SciPy sparse array


def rise(grid: Grid) -> Matrix:
    """The matrix that takes values at corners to their rise along each face; both are flat."""
    corner = np.arange(np.prod(grid.face_shape[1:])).reshape(grid.face_shape[1:])
    left = np.concatenate([corner[1:].ravel(), corner[:, :-1].ravel()])
    right = np.concatenate([corner[:-1].ravel(), corner[:, 1:].ravel()])
    face = np.concatenate([corner[:-1].ravel(), corner.size + corner[:, :-1].ravel()])
    return scipy.sparse.csr_array(
        (np.repeat([1.0, -1.0], face.size), (np.tile(face, 2), np.concatenate([left, right]))),
        shape=(2 * corner.size, corner.size),
    )


def velocity(grid: Grid, stream: Array) -> Array:
    """The current on faces (m s-1) of a streamfunction in m2 s-1."""
    return ratio((rise(grid) @ stream.ravel()).reshape(grid.face_shape), grid.face_length)


def shores(grid: Grid) -> Indices:
    """A number for each corner: those on one land mass or wall share it, and no others do."""
    closed = rise(grid)[grid.face_length.ravel() == 0]
    _, numbers = scipy.sparse.csgraph.connected_components(closed.T @ closed, directed=False)
    return np.asarray(numbers, dtype=np.intp)


def ashore(shore: Indices) -> Mask:
    """Which corners lie on land or a wall, given their numbers from `shores`."""
    return np.asarray(np.bincount(shore)[shore] > 1)


def to_corners(ringed: Array) -> Array:
    """Values at the centres of a grid and of one more ring of cells, averaged onto its corners."""
    rows = ringed[..., 1:, :] + ringed[..., :-1, :]
    return (rows[..., 1:] + rows[..., :-1]) / 4


def solve(operator: Matrix, forcing: Array, shore: Indices, known: Array) -> Array:
    """Solve `operator @ stream = forcing` at the corners where `known` is NaN.

    The corners of one shore share one value and the sum of their equations, which is the
    condition on the circulation round an island. A value known at one of them holds for all.
    """
    merge: Matrix = scipy.sparse.csr_array((np.ones(shore.size), (np.arange(shore.size), shore)))
    values, given = np.full(merge.shape[1], np.nan), ~np.isnan(known)
    values[shore[given]] = known[given]
    free, values = np.isnan(values), np.nan_to_num(values)
    if free.any():
        merged = scipy.sparse.csr_array(merge.T @ operator @ merge)
        matrix = merged[free][:, free].tocsc()
        factors = scipy.sparse.linalg.splu(matrix, permc_spec="MMD_AT_PLUS_A")
        values[free] = factors.solve((merge.T @ forcing - merged @ values)[free])
    return values[shore]


def nearest_stream(grid: Grid, current: Array, known: Array) -> Array:
    """The streamfunction whose flow is nearest to a current on faces, by least squares.

    It keeps the values in `known` that are not NaN, of which there must be at least one.
    """
    along = rise(grid)
    flux = (current * grid.face_length).ravel()
    return solve(along.T @ along, along.T @ flux, shores(grid), known)
