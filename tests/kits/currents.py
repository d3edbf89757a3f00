"""Currents without divergence, for the tests of both transport schemes."""

import numpy as np


def along(stream, grid):
    """The current along the contours of a streamfunction at cell corners."""
    flux = np.zeros(grid.face_shape)
    flux[0, :-1], flux[1, :, :-1] = -np.diff(stream, axis=0), np.diff(stream, axis=1)
    return np.divide(flux, grid.face_length, out=np.zeros_like(flux), where=grid.face_length > 0)
