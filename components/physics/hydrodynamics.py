"""A steady current with no divergence (Reed & Balchen 1982, 4.1)."""

from typing import Any

import numpy as np
import scipy

from mallotus.components._sea import streamfunction
from mallotus.components.variables import CURRENT, EDDY_DIFFUSIVITY
from mallotus.coupler import Grid, Step, component, parameter, shows
from mallotus.coupler.arrays import Array

_LOST = "the paper's Fig. 12 is lost; shaped after the currents of its Fig. 1"
_SHARE = (0, 1)


@component
class BoxCurrents:
    """Atlantic water enters in the south-west and leaves by Novaya Zemlya; Arctic water heads west.

    The flow follows a streamfunction, which is set along the rim of the box and is as smooth as it
    can be inside. So it has no divergence, and crosses no coast.
    """

    inflow_speed: float = parameter(
        0.06, "m s-1", "mean speed of the Atlantic inflow", bounds=(0, 1), assumed=_LOST
    )
    inflow_edge: float = parameter(
        0.36,
        "1",
        "how far up the western side the inflow reaches",
        bounds=(0.2, 0.9),
        assumed=_LOST,
    )
    arctic_flow: float = parameter(0.3, "1", "Arctic flow, over the Atlantic inflow", assumed=_LOST)
    arctic_edge: float = parameter(
        0.55, "1", "how far along the northern side it enters", bounds=(0.1, 0.8), assumed=_LOST
    )
    kara_outflow: float = parameter(
        0.15, "1", "share that leaves south of Novaya Zemlya", bounds=_SHARE, assumed=_LOST
    )

    diffusivity: float = parameter(
        300,
        "m2 s-1",
        "spreading of larvae and plankton by eddies",
        bounds=(0, 1e5),
        assumed="about the mean that the paper's upwind differences add in this current",
        formerly=0,
    )

    @shows(EDDY_DIFFUSIVITY, "m2 s-1", constant=True)
    def mixing(self, now: Step) -> float:
        return self.diffusivity

    @shows(CURRENT, "m s-1", constant=True)
    def current(self, now: Step) -> Array:
        return streamfunction.velocity(now.grid, smoothest(self.rim(now.grid)))

    def rim(self, grid: Grid) -> Array:
        """The streamfunction (m2 s-1) at cell corners on the rim and on land, and NaN elsewhere.

        It rises to the left of the flow, from 0 on the southern coast.
        """
        rows, columns = grid.shape
        up, along = np.linspace(0, 1, rows + 1), np.linspace(0, 1, columns + 1)
        coast = min(up[grid.wet[:, 0].argmax()], self.inflow_edge / 2)
        east_end = along[columns - grid.wet[-1, ::-1].argmax()]
        north_west = 1 - self.arctic_flow

        stream = np.full((rows + 1, columns + 1), np.nan)
        stream[:, -1] = np.interp(up, (0, 0.2), (0, self.kara_outflow))
        stream[:, 0] = np.interp(up, (coast, self.inflow_edge, 1), (0, 1, north_west))
        stream[-1] = np.interp(
            along, (0, self.arctic_edge * east_end, east_end), (north_west, 1, self.kara_outflow)
        )
        stream[0] = 0
        if grid.closed:
            stream[[0, -1]] = stream[:, [0, -1]] = 0

        land = np.pad(~grid.wet, 1)
        ashore = land[1:, 1:] | land[:-1, 1:] | land[1:, :-1] | land[:-1, :-1]
        shores, count = scipy.ndimage.label(ashore)
        afloat = smoothest(stream)
        for shore in (shores == label for label in range(1, count + 1)):
            on_rim = stream[shore & ~np.isnan(stream)]
            stream[shore] = np.median(on_rim if on_rim.size else afloat[shore])
        width = (self.inflow_edge - coast) * grid.dy[:, 0].sum()
        return np.asarray(stream * self.inflow_speed * width)


def smoothest(known: Array) -> Array:
    """Fill the NaNs inside a field by solving Laplace's equation."""
    rows, columns = (
        scipy.sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(n, n))
        for n in known.shape
    )
    laplacian: Any = scipy.sparse.csr_array(scipy.sparse.kronsum(columns, rows))
    field, free = np.nan_to_num(known).ravel(), np.isnan(known).ravel()
    if free.any():
        forcing = -(laplacian @ field)[free]
        field[free] = scipy.sparse.linalg.spsolve(laplacian[free][:, free], forcing)
    return field.reshape(known.shape)
