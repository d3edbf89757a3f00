"""Finds a variable's levels in a file: fixed depths, or levels that follow the terrain."""

import re

import attrs
import numpy as np

from mallotus.coupler._readers.ocean.source import Source, Variable
from mallotus.coupler.arrays import Array

_SIGMA, _SONG = "ocean_sigma_coordinate", "ocean_s_coordinate"
_G1, _G2 = "ocean_s_coordinate_g1", "ocean_s_coordinate_g2"  # ROMS's Vtransform 1 and 2
SKIN = 1.0  # m: how far below it a file's only level is taken to hold
_NEAR_BOTTOM = -0.7  # the last s value of a whole column, even of only two levels, is lower
_DEPTH_NAME = re.compile(r"depth\w*|z|z_?[lt]|lev(el)?|olevel|st_ocean", re.I)


@attrs.frozen
class Levels:
    """Levels from the surface down. They are depths (m), or s values if there is a `form`."""

    dim: str | None = None
    values: tuple[float, ...] = (0.0,)
    upwards: bool = False  # whether the file has the deepest first
    form: str | None = None
    stretching: tuple[float, ...] = ()
    critical_depth: float = 0.0
    floor: str = ""  # the variables of bottom depth and of surface height
    surface: str = ""

    def matches(self, other: "Levels") -> bool:
        """Whether two files have the same levels, but for rounding."""
        mine, theirs = ((*v.values, *v.stretching, v.critical_depth) for v in (self, other))
        kinds = {(v.dim, v.upwards, v.form, v.floor, len(v.values)) for v in (self, other)}
        return len(kinds) == 1 and np.allclose(mine, theirs, atol=1e-4)

    @property
    def reach(self) -> float:
        """The deepest level, m. Of s levels: `inf`, or 0 if a cut kept only the upper ones."""
        if self.form is None:
            return self.values[-1]
        return np.inf if self.values[-1] < _NEAR_BOTTOM else 0.0

    def stored(self, start: int, stop: int) -> slice:
        """Where the file has these levels."""
        count = len(self.values)
        return slice(count - stop, count - start) if self.upwards else slice(start, stop)

    def level(self, index: int) -> dict[str, int]:
        """Where the file has one level."""
        return {self.dim: self.stored(index, index + 1).start} if self.dim else {}

    def floors(self) -> Array:
        """How deep each fixed level reaches, m: half way to the next."""
        steps = np.diff(self.values)
        return np.asarray(self.values + np.append(steps, steps[-1] if steps.size else 2 * SKIN) / 2)

    def depths(self, floor: Array, surface: Array) -> Array:
        """Metres below the sea surface, (level, place), by the CF conventions' appendix D."""
        s: Array = np.array(self.values)[:, None]
        if self.form is None:
            return np.broadcast_to(s, (len(s), len(floor)))
        if self.form == _SIGMA:
            return -s * (floor + surface)
        curve: Array = np.array(self.stretching)[:, None]
        critical = self.critical_depth
        if self.form == _G2:
            return -(critical * s + floor * curve) / (critical + floor) * (floor + surface)
        at_rest = critical * s + (floor - critical) * curve
        return -at_rest - surface * (s if self.form == _SONG else at_rest / floor)


def levels_of(source: Source, variable: Variable, dims: list[str]) -> Levels:
    """The variable's levels, given its dimensions that are neither time nor horizontal."""
    levels = Levels()
    scalars = [
        name
        for name in variable.text("coordinates").split()
        if name in source.variables and not source.variables[name].dims
    ]
    for name in (*scalars, *dims):
        axis = source.variables.get(name)
        if name in dims and (name == "s_rho" or (axis and _form(axis))):
            levels = _terrain_following(source, variable, name)
        elif axis and len(axis.dims) <= 1 and _is_depth(axis):
            levels = _fixed(axis)
        elif variable.sizes.get(name, 1) != 1:
            raise variable.fault(
                f"has a dimension {name!r} that is not known as time, depth or position. Give it "
                "a coordinate variable with CF attributes, or select one of its values."
            )
    return levels


def _form(axis: Variable) -> str | None:
    return name if (name := axis.text("standard_name")) in (_SIGMA, _SONG, _G1, _G2) else None


def _is_depth(axis: Variable) -> bool:
    return bool(
        axis.text("positive")
        or axis.text("axis") == "Z"
        or axis.text("standard_name") == "depth"
        or _DEPTH_NAME.fullmatch(axis.name)
    )


def _fixed(axis: Variable) -> Levels:
    unit = "m" if axis.name.lower().startswith("depth") else None
    # Whichever way is called positive, the levels are under water.
    depths = np.abs(np.ravel(axis.conversion("m", unit)(axis.read())))
    upwards = bool(depths[0] > depths[-1])
    depths = depths[::-1] if upwards else depths
    if not np.isfinite(depths).all() or (np.diff(depths) <= 0).any():
        raise axis.fault("does not hold depths in order. Sort the file by depth.")
    return Levels(axis.dims[0] if axis.dims else None, tuple(depths.tolist()), upwards)


def _terrain_following(source: Source, variable: Variable, dim: str) -> Levels:
    axis = source.variables.get(dim)
    terms = dict(re.findall(r"(\w+):\s*(\S+)", axis.text("formula_terms"))) if axis else {}

    def lacks(name: str) -> Exception:
        return variable.fault(
            f"is on terrain-following levels, whose depths need the variable {name!r}. "
            "Keep it when cutting the file, or give the model's grid file too."
        )

    def term(*names: str) -> Array:
        for name in names:
            if name in source.variables:
                return np.ravel(source.variables[name].read())
            if name in source.attributes:  # as CROCO has them
                return np.ravel(source.attributes[name]).astype(np.float64)
        raise lacks(names[0])

    form = _form(axis) if axis else None
    if form is None or "Vtransform" in source.variables:
        if "VertCoordType" in source.attributes:
            form = _G2 if source.attributes["VertCoordType"] == "NEW" else _G1
        else:
            form = _G2 if term("Vtransform")[0] == 2 else _G1
    s = term(dim, "sc_r")
    curve, critical = s, 0.0
    if form != _SIGMA:
        critical = float(term(terms.get("depth_c", "hc"))[0])
    if form == _SONG:
        a, b = term(terms.get("a", "theta_s")), term(terms.get("b", "theta_b"))
        curve = (1 - b) * np.sinh(a * s) / np.sinh(a)
        curve += b * (np.tanh(a * (s + 0.5)) / (2 * np.tanh(a / 2)) - 0.5)
    elif form != _SIGMA:
        curve = term(terms.get("C", "Cs_r"), "Cs_r", "Cs_rho")
    if not len(s) == len(curve) == variable.sizes[dim] or not (np.abs(s + 0.5) <= 0.501).all():
        raise variable.fault(
            f"needs an s value from -1 to 0 and a stretching for each level of {dim!r}. "
            "Cut them as the levels were cut."
        )
    if (floor := terms.get("depth", "h")) not in source.variables:
        raise lacks(floor)
    upwards = bool(s[0] < s[-1])
    s, curve = (s[::-1], curve[::-1]) if upwards else (s, curve)
    return Levels(
        dim, tuple(s.tolist()), upwards, form, tuple(curve.tolist()), critical,
        floor, terms.get("eta", "zeta"),
    )  # fmt: skip
