"""Levels that follow the terrain, as CF and the ROMS family describe them."""

import re

import numpy as np

from mallotus.coupler._readers.ocean.levels import G1, G2, SIGMA, SONG, Levels
from mallotus.coupler._readers.ocean.packing import numbers_in
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler.arrays import Array

NAMES = ("s_rho", "sc_r", "s_r")
_STRETCHINGS = ("Cs_r", "Cs_rho", "cs_r")
_FLOORS = ("h", "bathymetry")
_TYPES = {"NEW": G2, "SM09": G2, "OLD": G1, "SH94": G1}  # of Rutgers, CROCO and UCLA
_WHOLE = 0.02  # of a level's thickness: how near an s value must be to the middle of one


def form_of(axis: Variable) -> str | None:
    """The CF name of an axis's formula, if it follows the terrain."""
    return name if (name := axis.text("standard_name")) in (SIGMA, SONG, G1, G2) else None


def is_named(source: Source, dim: str) -> bool:
    """Whether an axis has one of ROMS's names, or its stretching."""
    along = (source.variables.get(name) for name in _STRETCHINGS)
    return dim in NAMES or any(v is not None and v.dims == (dim,) for v in along)


def terrain_following(source: Source, variable: Variable, name: str) -> Levels:
    """The levels along an axis, which is a scalar in a file that was cut to one of them."""
    axis, terms = source.variables.get(name), _Terms(source, variable, name)
    form = terms.form(form_of(axis) if axis else None)
    s = terms.s(variable.sizes.get(name, 1))
    curve = s if form == SIGMA else terms.stretching(form, s)
    critical = 0.0 if form == SIGMA else float(terms.get(terms.name("depth_c", "hc"), "hc")[0])
    if not 0 < len(s) == len(curve) or not (np.abs(np.append(s, curve) + 0.5) <= 0.501).all():
        raise terms.miscut()
    floor = next((n for n in (terms.name("depth", "h"), *_FLOORS) if n in source.variables), None)
    if floor is None:
        raise terms.lacks(terms.name("depth", "h"))
    upwards = bool(s[0] < s[-1])
    s, curve = (s[::-1], curve[::-1]) if upwards else (s, curve)
    if (np.diff(s) >= 0).any() or not np.isfinite(critical):
        raise terms.miscut()
    return Levels(
        name if name in variable.dims else None, tuple(s.tolist()), upwards, form,
        tuple(curve.tolist()), critical, floor, terms.name("eta", "zeta"),
    )  # fmt: skip


class _Terms:
    """The terms of the formula: variables, or attributes of the file as CROCO and UCLA have it."""

    def __init__(self, source: Source, variable: Variable, axis: str) -> None:
        self._source, self._variable, self._axis = source, variable, axis
        formula = source.variables[axis].text("formula_terms") if axis in source.variables else ""
        self._names = dict(re.findall(r"(\w+):\s*(\S+)", formula))

    def name(self, term: str, usual: str) -> str:
        return str(self._names.get(term, usual))

    def find(self, *names: str) -> Array | None:
        for name in names:
            if name in self._source.variables:
                return np.ravel(self._source.variables[name].read())
            if (given := numbers_in(self._source.attributes, name)).size:
                return given.astype(np.float64)
        return None

    def get(self, *names: str) -> Array:
        if (found := self.find(*names)) is None or not found.size:
            raise self.lacks(names[0])
        return found

    def form(self, declared: str | None) -> str:
        """ROMS's own word goes before the standard name, which CROCO writes the same for both."""
        named = str(self._source.attributes.get("VertCoordType", "")).strip().upper()
        if declared in (SIGMA, SONG) and self.find("Vtransform") is None:
            return declared
        if self.find("Vtransform") is None and (form := _TYPES.get(named, declared)):
            return form
        if (number := self.get("Vtransform")[0]) not in (1, 2):
            raise self._variable.fault(f"has the Vtransform {number:g}. Only 1 and 2 are known.")
        return G2 if number == 2 else G1

    def s(self, count: int) -> Array:
        """The middles of the levels, from -1 at the bottom to 0."""
        for name in (self._axis, *NAMES):
            s = self.find(name)
            if s is not None and len(s) == count and (np.abs(s + 0.5) <= 0.501).all() and s.any():
                return s
        in_attributes = (numbers_in(self._source.attributes, name) for name in _STRETCHINGS)
        faces = (v.sizes.get("s_w", 0) - 1 for v in self._source.variables.values())
        if count not in (*map(len, in_attributes), *faces):  # else the column is known to be whole
            raise self.miscut()
        return (np.arange(count) + 0.5) / count - 1

    def stretching(self, form: str, s: Array) -> Array:
        if form == SONG:
            a, b = (
                self.get(self.name(*names))[0] for names in (("a", "theta_s"), ("b", "theta_b"))
            )
            return _song(s, a, b)
        curve = self.find(self.name("C", "Cs_r"), *_STRETCHINGS)
        if curve is None:
            kind = self.find("Vstretching")
            if kind is None or kind[0] not in (1, 4):
                raise self.lacks(self.name("C", "Cs_r"))
            formula = _song if kind[0] == 1 else _shchepetkin
            return formula(s, self.get("theta_s")[0], self.get("theta_b")[0])
        levels = (s + 1) * len(curve) - 0.5  # an attribute stays whole when the levels are cut
        if len(curve) > len(s) and (np.abs(levels - levels.round()) < _WHOLE).all():
            return np.asarray(curve[levels.round().astype(int)])
        return curve

    def lacks(self, name: str) -> Exception:
        return self._variable.fault(
            f"is on terrain-following levels, whose depths need the variable {name!r}. "
            "Keep it when cutting the file, or give the model's grid file too."
        )

    def miscut(self) -> Exception:
        return self._variable.fault(
            f"needs an s value from -1 to 0 and a stretching for each level of {self._axis!r}. "
            "Cut them as the levels were cut."
        )


def _song(s: Array, surface: float, bottom: float) -> Array:
    """Song and Haidvogel (1994); ROMS's Vstretching 1."""
    if not surface:
        return s
    middle = np.tanh(surface * (s + 0.5)) / (2 * np.tanh(surface / 2)) - 0.5
    return np.asarray((1 - bottom) * np.sinh(surface * s) / np.sinh(surface) + bottom * middle)


def _shchepetkin(s: Array, surface: float, bottom: float) -> Array:
    """ROMS's Vstretching 4."""
    curve = (1 - np.cosh(surface * s)) / (np.cosh(surface) - 1) if surface > 0 else -(s**2)
    return np.asarray(np.expm1(bottom * curve) / -np.expm1(-bottom) if bottom > 0 else curve)
