"""The steady circulation of the Barents Sea, from its depths, its winds and its inflows.

The depth-integrated flow obeys the linear vorticity balance of a sea with bottom friction,

    U . grad(f / H) + curl(r U / H^2) = curl(wind stress / (density H)),

so it follows f / H as far as friction and wind let it. Eddies add a flow along the slopes, and
light water a drift and coastal jets near the surface. All the constants are assumed unless they
name a source; they were chosen with a chart of the currents in view.
"""

import numpy as np
import scipy

from mallotus.components._sea import streamfunction
from mallotus.components._sea.streamfunction import Matrix
from mallotus.coupler import Grid
from mallotus.coupler.arrays import Array, Mask, ratio

Place = tuple[float, float]  # longitude and latitude

SVERDRUP = 1e6  # m3 s-1
EARTH_ROTATION = 7.292115e-5  # s-1; WGS 84
DENSITY = 1027.0  # kg m-3

FRICTION = 1.2e-3  # m s-1; linear bottom drag, which also stands for lateral mixing
SMOOTHING = 15e3  # m; the standard deviation of the Gaussian that smooths the bottom
SHALLOWEST = 40.0  # m; shoals and land count as this deep, where the balance would fail
DEEPEST = 1500.0  # m; stratification hides a deeper bottom, so depths level off towards this
EDDY_LENGTH = 5e3  # m; sets the flow that eddies drive along slopes
EDDY_SHELTER = 20e3  # m; it dies away within about this distance of land

# A trough of low pressure, with south-westerlies south of it and north-easterlies north of it.
TROUGH: tuple[Place, Place] = ((15.0, 73.0), (60.0, 76.5))
TROUGH_WIDTH = 250e3  # m
WIND_STRESS = 0.04  # N m-2, far from the trough

# A place on each land mass, and the net transport (Sv) that passes between it and the mainland.
MAINLAND, SPITSBERGEN, NOVAYA_ZEMLYA = (25.0, 69.0), (16.5, 78.7), (58.0, 75.0)
TRANSPORTS: dict[Place, float] = {
    MAINLAND: 0.0,
    NOVAYA_ZEMLYA: 0.1,  # the Kara Gate
    SPITSBERGEN: 2.0,
    (49.0, 80.5): 2.2,  # Franz Josef Land: the inflow, and 0.2 Sv from the north
    (-18.0, 80.7): 0.0,  # Greenland, on the right of the East Greenland Current
}
KARA_GATE_DEPTH = 100.0  # m
# Along the edges of the map: y or x (km), and the transport (Sv) that passes between there and the
# mainland, besides what eddies drive. It rises to the left of a current.
WESTERN_EDGE = (
    (-2420, 0.0),
    (-2320, 1.0),  # the shelf
    (-2230, 3.5),  # the Norwegian Atlantic Slope Current enters
    (-1800, 5.0),
    (-1600, 6.0),  # the Norwegian Atlantic Front Current enters
    (-1350, 6.0),
    (-1050, 0.5),  # the East Greenland Current leaves
    (-800, 0.0),
)
NORTHERN_EDGE = (
    (-620, 0.0),
    (-450, 3.0),  # the East Greenland Current enters
    (200, 4.0),
    (380, 2.2),  # the Atlantic boundary current leaves
    (600, 2.2),
    (780, 0.1),  # the outflow of the Barents Sea leaves by the St Anna Trough
)
EASTERN_EDGE = ((-2000, 0.0), (-720, 0.1))  # what came through the Kara Gate leaves

UPPER_SHEAR = 1.5  # the current of the top 200 m over the depth mean, in deep water
UPPER_LAYER = 200.0  # m
SURFACE_LAYER = 50.0  # m; the wind drift and the coastal currents reach this deep
WIND_DRIFT = 0.5  # m s-1 per N m-2; of ice and meltwater, north of the trough
# Light water runs with the coast on its right: speed at the coast (m s-1) and e-folding width (m).
COASTAL_CURRENTS: dict[Place, tuple[float, float]] = {
    MAINLAND: (0.12, 35e3),
    SPITSBERGEN: (0.06, 20e3),
    NOVAYA_ZEMLYA: (0.04, 25e3),
}
COASTAL_FADING = (33.0, 48.0)  # degrees east; the mainland's is mixed away between these


def streams(grid: Grid) -> tuple[Array, Array]:
    """The streamfunctions (m2 s-1) of the top 200 m and the surface, on the whole Barents grid."""
    depth = felt_depth(grid)
    shear = 1 + (UPPER_SHEAR - 1) * np.maximum(1 - UPPER_LAYER / depth, 0)
    upper = streamfunction.velocity(grid, transport(grid)) * grid.to_faces(*[shear / depth] * 2)
    stress = wind_stress(grid)
    drift = WIND_DRIFT * stress * (stress[0] < 0)  # under the north-easterlies only
    shallow = coastal_currents(grid) + grid.to_faces(*drift)
    known = _known_in_the_south(grid).ravel()
    return (
        streamfunction.nearest_stream(grid, upper + shallow * SURFACE_LAYER / UPPER_LAYER, known),
        streamfunction.nearest_stream(grid, upper + shallow, known),
    )


def transport(grid: Grid) -> Array:
    """The streamfunction of the depth-integrated flow, m3 s-1."""
    depth = felt_depth(grid)
    push = grid.to_faces(*wind_stress(grid) / (DENSITY * depth)) * grid.face_length
    forced = streamfunction.solve(
        _vorticity_balance(grid, depth),
        streamfunction.rise(grid).T @ push.ravel(),
        streamfunction.shores(grid),
        _known_transports(grid).ravel() * SVERDRUP,
    )
    return forced + eddy_driven(grid).ravel()


def eddy_driven(grid: Grid) -> Array:
    """Eddies over a slope drive a flow f L^2 H with shallow water on its right, m3 s-1."""
    stream = _coriolis(grid) * EDDY_LENGTH**2 * (felt_depth(grid) - SHALLOWEST)
    ashore = streamfunction.ashore(streamfunction.shores(grid)).reshape(grid.face_shape[1:])
    offshore = scipy.ndimage.distance_transform_edt(~ashore) * _spacing(grid)
    at_corners = streamfunction.to_corners(np.pad(stream, 1, mode="edge"))
    return np.asarray(at_corners * -np.expm1(-offshore / EDDY_SHELTER))


def felt_depth(grid: Grid) -> Array:
    """The depth that steers the flow, m."""
    assert grid.depth is not None
    levelled = DEEPEST * np.tanh(np.maximum(grid.depth, SHALLOWEST) / DEEPEST)
    deviation = SMOOTHING / _spacing(grid)
    return np.asarray(scipy.ndimage.gaussian_filter(levelled, deviation, mode="nearest"))


def wind_stress(grid: Grid) -> Array:
    """The mean wind stress along the grid's axes, (2, y, x) in N m-2."""
    import pyproj  # slow to import

    start, end = (np.array(pyproj.Proj(grid.crs)(*place)) for place in TROUGH)
    along = (end - start) / np.hypot(*(end - start))
    south = (grid.x - start[0]) * along[1] - (grid.y[:, None] - start[1]) * along[0]
    return np.asarray(WIND_STRESS * np.tanh(south / TROUGH_WIDTH) * along[:, None, None])


def coastal_currents(grid: Grid) -> Array:
    """The jets of light water along the coasts, on faces in m s-1."""
    shore, total = streamfunction.shores(grid).reshape(grid.face_shape[1:]), 0 * grid.face_length
    for place, (speed, width) in COASTAL_CURRENTS.items():
        land: Mask = shore == shore[_corner_on_land(grid, place)]
        offshore = scipy.ndimage.distance_transform_edt(~land) * _spacing(grid)
        jet = streamfunction.velocity(grid, -speed * width * np.expm1(-offshore / width))
        if place == MAINLAND:
            jet *= np.interp(grid.to_faces(grid.lon, grid.lon), COASTAL_FADING, (1, 0))
        total += jet
    return total


def _vorticity_balance(grid: Grid, depth: Array) -> Matrix:
    """Friction diffuses the streamfunction, and f / H carries it along its contours.

    The exponential weights of Scharfetter & Gummel keep it free of wiggles over steep slopes.
    The map is conformal, so no lengths enter.
    """
    vorticity = _coriolis(grid) / depth
    carried = np.zeros(grid.face_shape)  # along each face, from its right end to its left
    carried[0, :-1, 1:-1] = np.diff(vorticity, axis=1)
    carried[1, 1:-1, :-1] = np.diff(vorticity, axis=0)
    friction = FRICTION * grid.to_faces(depth**-2, depth**-2)
    peclet = ratio(carried, friction)
    along = streamfunction.rise(grid)
    at_left, at_right = (
        scipy.sparse.diags_array((friction / scipy.special.exprel(sign * peclet)).ravel())
        for sign in (-1, 1)
    )
    return (along.maximum(0).T @ at_left + along.minimum(0).T @ at_right) @ along


def _known_transports(grid: Grid) -> Array:
    """The streamfunction (Sv) at corners on the edges and the large land masses; else NaN."""
    known = np.full(grid.face_shape[1:], np.nan)
    x, y = (
        (np.append(centres, centres[-1] + _spacing(grid)) - _spacing(grid) / 2) / 1000
        for centres in (grid.x, grid.y)
    )
    known[0] = 0
    known[:, 0] = np.interp(y, *np.transpose(WESTERN_EDGE))
    known[:, -1] = np.interp(y, *np.transpose(EASTERN_EDGE))
    known[-1] = np.interp(x, *np.transpose(NORTHERN_EDGE))
    shore = streamfunction.shores(grid).reshape(known.shape)
    for place, passing in TRANSPORTS.items():
        known[shore == shore[_corner_on_land(grid, place)]] = passing
    return known


def _known_in_the_south(grid: Grid) -> Array:
    """A layer's streamfunction (m2 s-1) where the fit must not let water take a short cut.

    The White Sea is a dead end, and the Kara Gate passes only its own transport.
    """
    known = np.full(grid.face_shape[1:], np.nan)
    known[0] = 0
    gate = TRANSPORTS[NOVAYA_ZEMLYA] * SVERDRUP / KARA_GATE_DEPTH
    known[_corner_on_land(grid, NOVAYA_ZEMLYA)] = gate
    return known


def _corner_on_land(grid: Grid, place: Place) -> tuple[int, int]:
    """A corner of the land cell that is nearest to a place."""
    distance = np.where(grid.wet, np.inf, grid.distance_from(*place))
    return divmod(int(distance.argmin()), grid.shape[1])


def _coriolis(grid: Grid) -> Array:
    return 2 * EARTH_ROTATION * np.sin(np.radians(grid.lat))


def _spacing(grid: Grid) -> float:
    return float(grid.x[1] - grid.x[0])
