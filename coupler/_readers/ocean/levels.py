"""A variable's levels: fixed depths, or levels that follow the terrain."""

import attrs
import numpy as np

from mallotus.coupler.arrays import Array

SIGMA, SONG = "ocean_sigma_coordinate", "ocean_s_coordinate"
G1, G2 = "ocean_s_coordinate_g1", "ocean_s_coordinate_g2"  # ROMS's Vtransform 1 and 2
SKIN = 1.0  # m: how far below it a file's only level is taken to hold
_NEAR_BOTTOM = -0.7  # the last s value of a whole column, even of only two levels, is lower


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
        if self.form == SIGMA:
            return -s * (floor + surface)
        curve: Array = np.array(self.stretching)[:, None]
        critical = self.critical_depth
        if self.form == G2:
            return -(critical * s + floor * curve) / (critical + floor) * (floor + surface)
        at_rest = critical * s + (floor - critical) * curve
        return -at_rest - surface * (s if self.form == SONG else at_rest / floor)
