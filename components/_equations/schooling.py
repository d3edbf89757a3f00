"""The rule that fish do not stay behind in small numbers (Reed & Balchen 1982, 3.4 d and 5)."""

import numpy as np

from mallotus.coupler.arrays import Array, Indices, Mask

_NEIGHBOURS = np.array([(j, i) for j in (-1, 0, 1) for i in (-1, 0, 1) if j or i])


def stragglers(density: Array, threshold: float, wet: Mask) -> tuple[Indices, Indices]:
    """The cells below a density, sparsest first, and for each the densest of its eight neighbours.

    A cell with no denser neighbour stays as it is. No fish cuts a corner between two land cells.
    """
    rows, columns = np.nonzero((density > 0) & (density < threshold))
    padded, sea = np.zeros((2, density.shape[0] + 2, density.shape[1] + 2))
    padded[1:-1, 1:-1], sea[1:-1, 1:-1] = density, wet
    j, i = rows + 1 + _NEIGHBOURS[:, :1], columns + 1 + _NEIGHBOURS[:, 1:]
    around = padded[j, i] * np.maximum(sea[j, columns + 1], sea[rows + 1, i])
    own = density[rows, columns]
    order = np.argsort(own, kind="stable")
    order = order[around.max(axis=0, initial=0)[order] > own[order]]
    origins = (rows * density.shape[1] + columns)[order]
    return origins, origins + (_NEIGHBOURS @ (density.shape[1], 1))[around.argmax(axis=0)[order]]
