"""Finds a variable's horizontal grid in a file: its coordinates, land mask and staggering."""

import re
from typing import Any

import attrs
import numpy as np
import pyproj

from mallotus.coupler._readers.ocean.masks import sea_of
from mallotus.coupler._readers.ocean.mesh import Curvilinear, Mesh, Regular
from mallotus.coupler._readers.ocean.packing import numbers_in
from mallotus.coupler._readers.ocean.quantities import ICE, recognise
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler.arrays import Array, Mask

_LON = "longitude", r"degrees?_?e(ast)?", r"(nav_|geo|[tu])?lon(g|gitude)?(_\w+)?|glamt"
_LAT = "latitude", r"degrees?_?n(orth)?", r"(nav_|geo|[tu])?lat(itude)?(_\w+)?|gphit"
_X = "X", ("projection_x_coordinate", "grid_longitude"), r"x|xc|xi_\w+|rlon"
_Y = "Y", ("projection_y_coordinate", "grid_latitude"), r"y|yc|eta_\w+|rlat"
_PROJ_STRINGS = ("proj4", "proj4_string", "proj4text", "proj4string")
_TRUE_TO = 60  # degrees north; beyond it a tripolar grid leaves its nominal axes
_FARTHEST = 4e7  # m: no false easting or northing is larger
_SAME_PLACE = 2e-3  # degrees: more than packing moves a point


@attrs.frozen
class Horizontal:
    """How to read a grid from any file that is on it."""

    dims: tuple[str, str]  # the variable's own: y, x
    centres: tuple[str, str]  # those of the coordinates, which differ for ROMS's u and v
    shape: tuple[int, int]  # of the centres
    coordinates: tuple[str, str]  # longitude and latitude; or x and y, with a mapping
    mapping: str | None
    shift: tuple[float, float]  # of the variable's first point from the first centre, in cells
    ends: tuple[float, ...] = attrs.field(eq=False)  # the first and last coordinates
    nominal: bool = False  # whether the coordinates only name the rows and columns

    @property
    def is_nemo(self) -> bool:
        """Whether the file is as the NEMO model wrote it."""
        return self.coordinates[0].startswith(("nav_lon", "glamt"))

    def matches(self, other: "Horizontal") -> bool:
        """Whether two files have the same grid."""
        return self == other and np.allclose(self.ends, other.ends, 0, _SAME_PLACE, equal_nan=True)

    def mesh(self, source: Source) -> Mesh:
        """The positions of the centres."""
        first, second = (source.variables[name] for name in self.coordinates)
        if self.mapping:
            lon, lat = _unproject(first, second, source.variables[self.mapping])
        elif len(first.dims) == 1:
            return Regular(_axis(first, np.inf), _axis(second, 90))
        else:
            lon, lat = first.read(self.centres), second.read(self.centres)
            # NEMO writes 0 or -1 for both where it left land out of the computation.
            blank = (lon == lat) & np.isin(lon, (0, -1))
            lon[(blank & (blank.sum() > 2)) | (np.abs(lat) > 90)] = np.nan
        if not np.isfinite(lon + lat).any():
            raise first.fault("holds no positions. Give a file with longitudes and latitudes.")
        x = source.variables.get(self.centres[1])
        falls = x is not None and len(x.dims) == 1 and x.read()[0] > x.read()[-1]
        return Curvilinear(lon, lat, bool(falls))

    def sea(self, source: Source) -> Mask | None:
        """Which centres are sea, if the file has a mask."""
        fields = (v for key, (v, _) in recognise(source, {}).items() if key != ICE)
        witness = next((v for v in fields if set(self.centres) <= set(v.dims)), None)
        return sea_of(source, self.centres, witness)

    def open_faces(self, source: Source, sea: Mask) -> Mask:
        """Which of a staggered variable's points have sea on both sides."""
        sizes = {dim: n for v in source.variables.values() for dim, n in v.sizes.items()}
        sides = [
            [
                np.clip(side(np.arange(sizes[dim]) + shift), 0, centres - 1).astype(np.intp)
                for dim, shift, centres in zip(self.dims, self.shift, self.shape, strict=True)
            ]
            for side in (np.floor, np.ceil)
        ]
        faces = sea[np.ix_(*sides[0])] & sea[np.ix_(*sides[1])]
        for mask in source.find((), ("mask_u", "mask_v")):  # knows what lay beyond a cut
            if mask.dims == self.dims:
                faces &= mask.read() > 0.5
        return np.asarray(faces)

    def check_true(self, source: Source, lat: Array) -> None:
        """Refuse latitudes at which the coordinates do not tell where the points are."""
        if self.nominal and (lat > _TRUE_TO).any():
            raise source.variables[self.coordinates[1]].fault(
                f"is only a nominal latitude, and north of {_TRUE_TO} N the grid lies elsewhere. "
                "Add the model's static or grid file, with 'geolon' and 'geolat'."
            )

    def angle(self, source: Source) -> Array | None:
        """ROMS's angle of the x axis at the centres, in radians anticlockwise from east."""
        angle = source.variables.get("angle")
        if angle is None or set(angle.dims) != set(self.centres):
            return None
        return np.asarray(angle.conversion("radian", "radian")(angle.read(self.centres)))


def horizontal_of(source: Source, variable: Variable) -> Horizontal | None:
    """The variable's grid, or None if the file does not say where it is."""
    sizes, staggered = dict(variable.sizes), {}
    rho = source.variables.get("lon_rho")
    if rho is None and _coordinate(source, variable, sizes, _LON) is None:
        on_rho = (v for v in source.variables.values() if "".join(v.dims).count("_rho") == 2)
        rho = next((v for v in on_rho if _is(v, *_LON)), None)
    if rho is not None and len(rho.dims) == 2 and len(variable.dims) >= 2:
        own = variable.dims[-2:]
        if own != rho.dims and all(dim.startswith(("eta_", "xi_", "y_", "x_")) for dim in own):
            staggered = dict(zip(rho.dims, own, strict=True))
            sizes = dict(rho.sizes)
    lon, lat = (_coordinate(source, variable, sizes, kind) for kind in (_LON, _LAT))
    x, y = (_map_axis(source, sizes, *kind) for kind in (_X, _Y))
    mapping = None
    if lon and lat and len(lon.dims) == len(lat.dims) == 1 and lon.dims != lat.dims:
        centres = lat.dims[0], lon.dims[0]
    elif lon and lat and len(lon.dims) == 2 and set(lon.dims) == set(lat.dims):
        centres = (y, x) if x and y and {x, y} == set(lon.dims) else (lon.dims[0], lon.dims[1])
    elif all(_is_axis(source, dim) for dim in (x, y)) and (mapping := _map(source, variable)):
        lon, lat, centres = source.variables[x], source.variables[y], (y, x)
    else:
        return None
    shape = sizes[centres[0]], sizes[centres[1]]
    if min(shape) < 2:
        raise variable.fault(f"is {shape[0]} x {shape[1]} points. Give a grid of at least 2 x 2.")
    dims = staggered.get(centres[0], centres[0]), staggered.get(centres[1], centres[1])
    shift = _shift(variable, dims, shape) if staggered else (0.0, 0.0)
    ends = [float(c.read((), dict.fromkeys(c.dims, end))) for c in (lon, lat) for end in (0, -1)]
    # MOM says so of its axes, or lists the true positions though another file has them.
    absent = set(variable.text("coordinates").split()) - source.variables.keys()
    nominal = "nominal" in lat.text("long_name").lower() or any("geolat" in n for n in absent)
    nominal &= len(lat.dims) == 1 and not mapping
    names = lon.name, lat.name
    return Horizontal(dims, centres, shape, names, mapping, shift, tuple(ends), nominal)


def has_positions(source: Source) -> bool:
    """Whether the file has longitudes."""
    return any(_is(variable, *_LON) for variable in source.variables.values())


def unplaced(source: Source, variable: Variable) -> Exception:
    """The error for a variable whose grid is not to be found."""
    along = [v.dims for v in source.variables.values() if len(v.dims) == 1 and _is(v, *_LON)]
    across = [v.dims for v in source.variables.values() if _is(v, *_LAT)]
    is_mesh = any(v.text("cf_role") == "mesh_topology" for v in source.variables.values())
    is_mesh |= any(re.fullmatch(r"n?_?(nodes?|cells|ele|nod2)", d, re.I) for d in variable.dims)
    if is_mesh or any(dims in across and dims[0] in variable.dims for dims in along):
        return variable.fault(
            "is on an unstructured mesh or at scattered points, which cannot be read. "
            "Interpolate it to rows and columns first, as with 'cdo remapnn'."
        )
    return variable.fault(
        "has no longitude and latitude, nor x and y with a grid mapping. "
        "Add them, or give the model's grid file too."
    )


def _shift(
    variable: Variable, dims: tuple[str, str], shape: tuple[int, int]
) -> tuple[float, float]:
    """ROMS's u[j, i] lies between centres i and i + 1, whether or not a cut kept a last one."""
    shifts = []
    for dim, count, face in zip(dims, shape, ("_v", "_u"), strict=True):
        extra = variable.sizes[dim] - count
        if extra not in ((-1, 0, 1) if dim.endswith(face) else (0,)):
            raise variable.fault(
                f"has {variable.sizes[dim]} points along {dim}, against {count} rho points. "
                "Cut the u, v and rho grids to the same area."
            )
        shifts.append(0.0 if not dim.endswith(face) else -0.5 if extra == 1 else 0.5)
    return shifts[0], shifts[1]


def _is(variable: Variable, standard: str, unit: str, name: str) -> bool:
    return not variable.text("standard_name").startswith(("grid_", "projection_")) and bool(
        variable.text("standard_name") == standard
        or re.fullmatch(unit, variable.text("units"), re.I)
        or re.fullmatch(name, variable.name, re.I)
    )


def _coordinate(
    source: Source, variable: Variable, sizes: dict[str, int], kind: tuple[str, str, str]
) -> Variable | None:
    found = [
        v
        for v in source.variables.values()
        if len(v.dims) in (1, 2) and v.sizes.items() <= sizes.items() and _is(v, *kind)
    ]
    # MOM's 1-D axes are only nominal where it also gives 2-D positions.
    listed = variable.text("coordinates").split()
    return max(
        found, key=lambda v: (len(v.dims), v.name in listed, v.path == variable.path), default=None
    )


def _is_axis(source: Source, dim: str) -> bool:
    return dim in source.variables and source.variables[dim].dims == (dim,)


def _map_axis(
    source: Source, sizes: dict[str, int], axis: str, standard: tuple[str, ...], name: str
) -> str:
    for dim in sizes:
        v = source.variables.get(dim)
        if re.fullmatch(name, dim, re.I) or (
            v and (v.text("axis") == axis or v.text("standard_name") in standard)
        ):
            return dim
    return ""


def _map(source: Source, variable: Variable) -> str | None:
    named = variable.text("grid_mapping").split(":")[0]
    if named in source.variables:
        return named
    every = [v.name for v in source.variables.values() if v.text("grid_mapping_name")]
    return every[0] if len(every) == 1 else None


def _axis(variable: Variable, limit: float) -> Array:
    values = variable.read()
    if not (np.abs(values) <= limit).all() or np.ptp(values) == 0:
        raise variable.fault("does not hold positions in degrees. Correct its values.")
    return values


def _unproject(x: Variable, y: Variable, mapping: Variable) -> tuple[Array, Array]:
    # A PROJ string goes first: the CF attributes beside one often omit the shape of the Earth.
    text = next(filter(None, map(mapping.text, _PROJ_STRINGS)), None)
    try:
        crs = pyproj.CRS(text) if text else pyproj.CRS.from_cf(_in_metres(x, mapping))
    except (pyproj.exceptions.CRSError, KeyError, ValueError, TypeError) as error:
        raise mapping.fault(
            f"is not a complete grid mapping ({error}). Correct it, or add longitude and latitude."
        ) from None
    unit = f"{crs.axis_info[0].unit_conversion_factor} m" if crs.is_projected else None
    along = [v.conversion(unit)(v.read()) if unit else v.read() for v in (x, y)]
    earth = crs.source_crs if crs.is_derived and not crs.is_projected else crs.geodetic_crs
    east, north = np.meshgrid(*along)
    lon, lat = pyproj.Transformer.from_crs(crs, earth, always_xy=True).transform(east, north)
    on_earth = np.isfinite(lon) & np.isfinite(lat)
    return np.where(on_earth, lon, np.nan), np.where(on_earth, lat, np.nan)


def _in_metres(x: Variable, mapping: Variable) -> dict[str, Any]:
    """CF gives the false origin in the units of x, and pyproj takes metres."""
    attributes = dict(mapping.attributes)
    offsets = {n: numbers_in(attributes, n) for n in ("false_easting", "false_northing")}
    if given := {name: offset[0] for name, offset in offsets.items() if offset.any()}:
        metres = {name: x.conversion("m")(offset) for name, offset in given.items()}
        if max(map(abs, metres.values())) < _FARTHEST:  # else they were in metres after all
            attributes |= metres
    return attributes
