"""Units in UDUNITS spelling, read by a private pint registry.

pint's own registry takes `kt` for knots, `ton` for 907 kg and the `C` of `mg C m-3` for a unit.
This one holds only what the field uses, and refuses what it could misread.
"""

import math
import re
import sys
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from mallotus.coupler._basics.errors import UnitError

_DEFINITIONS = """
nano- = 1e-9 = n-
micro- = 1e-6 = u- = µ- = μ-
milli- = 1e-3 = m-
centi- = 1e-2 = c-
deci- = 1e-1 = d-
hecto- = 1e2 = h-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
meter = [length] = m = metre
second = [time] = s = sec
gram = [mass] = g
kelvin = [temperature] = K = degK = Kelvin = delta_degC = degree_K = degrees_K
mole = [amount] = mol
degree = [angle] = deg = degree_north = degrees_north = degree_east = degrees_east
radian = 57.29577951308232 * degree = rad
minute = 60 * second = min
hour = 60 * minute = h = hr
day = 24 * hour = d
week = 7 * day
year = 365.25 * day = yr = Julian_year
tonne = 1e6 * gram = t = metric_ton
liter = 1e-3 * meter ** 3 = L = l = litre
nautical_mile = 1852 * meter = nmi
knot = nautical_mile / hour
sverdrup = 1e6 * meter ** 3 / second = Sv
joule = 1e3 * gram * meter ** 2 / second ** 2 = J
watt = joule / second = W
percent = 1e-2
thousand = 1e3
million = 1e6
billion = 1e9
"""

_SUBSTANCE_APART = "leave it out; what is counted or weighed is the variable's substance"
_AMBIGUOUS = {
    **dict.fromkeys(("ton", "tons", "mt", "MT", "T"), "write 't' for tonnes, or 'Mt' for millions"),
    **dict.fromkeys(("kts", "kn"), "write 'knot' for the speed, or 'kt' for 1000 tonnes"),
    **dict.fromkeys(("month", "months"), "months differ in length, so write days, as in '30 d'"),
    **dict.fromkeys(("y", "a"), "write 'yr' for years"),
    "nm": "write 'nmi' for nautical miles, or 'nanometer'",
    "C": f"write 'degC' for a temperature; if it is carbon, {_SUBSTANCE_APART}",
    **dict.fromkeys(("gC", "mgC", "ugC"), f"if the C is carbon, {_SUBSTANCE_APART}"),
    **dict.fromkeys(("ind", "individual", "individuals", "fish"), _SUBSTANCE_APART),
}

_CELSIUS = re.compile(r"°\s*C\b|\b(?:deg(?:rees?)?[_ ]?(?:celsius|c)|celsius)(?![a-z])", re.I)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = re.compile(
    rf"(?P<divide>/\s*|per\s+)?(?:(?P<number>{_NUMBER})|(?P<name>[^\W\d]+|%))"
    r"(?:(?:\^|\*\*)(?P<broken>\([-+]?\d+(?:/[1-9]\d*|\.\d+)?\)|[-+]?\d+\.\d+)"
    r"|(?:\^|\*\*)?(?P<power>[-+]?\d+))?[\s.*·]*"
)
_QUANTITY = re.compile(rf"\s*([-+]?(?:{_NUMBER}|inf))\s*(.*?)\s*")
_UNMARKED_POWER = re.compile(r"[^\W\d][-+]?\d+\.\d")
_BROKEN_NUMBER = re.compile(r"[,.]|\d{3}\b")  # the rest of "1,5", "1.2.3" or "1 500"
_SYMBOL = r"(?:[kcmu]?[mg]|[kM]?t|s|min|h|d|yr|L|J|W|K|mol|degree|(?:delta_)?degC)(?:-?[1-9])?"
_EVERYDAY = re.compile(rf"(?:1|1e-?\d\d?|{_SYMBOL})(?: {_SYMBOL})*")
_SUPERSCRIPTS = str.maketrans("⁻¹²³", "-123")
_FREEZING_IN_KELVIN = 273.15


class Conversion(NamedTuple):
    """Takes a value from one unit to another: multiply, then add."""

    scale: float = 1.0
    offset: float = 0.0

    def __call__(self, value: Any) -> Any:
        if self.offset:
            return value * self.scale + self.offset
        return value if self.scale == 1 else value * self.scale


@cache
def _registry() -> Any:
    import pint  # slow to import

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry


def _unit(name: str, units: str) -> Any:
    if name in _AMBIGUOUS:
        raise UnitError(f"{name!r} in the units {units!r} is ambiguous: {_AMBIGUOUS[name]}.")
    try:
        return _registry().Quantity(1.0, {"degC": "K", "%": "percent"}.get(name, name))
    except (AttributeError, ValueError):  # pint's error for an unknown unit is the first
        raise UnitError(
            f"{name!r} in the units {units!r} is not a known unit. "
            "Write units as in 'kg m-2 d-1', 'degC', 'kt' or '1'."
        ) from None


@cache
def _parse(units: str) -> tuple[Any, float | None]:
    """The size of a unit, and for a temperature on a scale, where its zero lies in kelvin."""
    text = _CELSIUS.sub("degC", units.translate(_SUPERSCRIPTS)).strip()
    if _UNMARKED_POWER.search(text):
        raise UnitError(f"The units {units!r} hold a fractional power. Write one as in 'g^0.75'.")
    size = _registry().Quantity(1.0)
    position, names = 0, []
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            raise UnitError(f"Cannot read the units {units!r}. Write them as in 'kg m-2 d-1'.")
        factor = _unit(term["name"], units) if term["name"] else float(term["number"])
        if factor == 0:
            raise UnitError(f"The units {units!r} hold a factor of zero. Write '1' for none.")
        size = size * factor ** _power(term)
        position = term.end()
        names += [term["name"]] if term["name"] else []
    if len(names) != 1 or names == ["delta_degC"] or not size.check("[temperature]"):
        return size, None
    return size, _FREEZING_IN_KELVIN if names == ["degC"] else 0.0


def _power(term: re.Match[str]) -> float:
    power: float = int(term["power"] or 1)
    if term["broken"]:  # rounded, so that a third is the same however it is written
        power = round(float(Fraction(term["broken"].strip("()"))), 9)
    return -power if term["divide"] else power


def inverse(units: str) -> str:
    """One over some readable units, which may hold a number."""
    terms = _TERM.finditer(units.translate(_SUPERSCRIPTS).strip())
    return " ".join(f"{term['name'] or term['number']}^{-_power(term)}" for term in terms)


def over_the_sea(units: str, gridded: bool) -> str:
    """The units of an amount's total."""
    if not gridded:
        return units
    return f"{units} m2".removeprefix("1 ").removesuffix("m-2 m2").strip() or "1"


def check(units: str) -> str:
    """The units unchanged, if they can be read."""
    if not _EVERYDAY.fullmatch(units):  # declarations are checked at import, and need no pint
        _parse(units)
    return units


@cache
def conversion(source: str, target: str) -> Conversion:
    """How to take values from one unit to another.

    `degC` or `K` alone is a temperature; inside a compound unit, or as `delta_degC`, a difference.
    """
    (old, old_zero), (new, new_zero) = _parse(source), _parse(target)
    if old.dimensionality != new.dimensionality:
        raise UnitError(
            f"{source!r} ({old.dimensionality}) cannot be converted to "
            f"{target!r} ({new.dimensionality})."
        )
    scale = float((old / new).to_root_units().magnitude)
    if math.isclose(scale, tidy := float(f"{scale:.12g}"), rel_tol=1e-15):
        scale = tidy  # so that 1 cm is exactly 10 mm
    if old_zero is None or new_zero is None:
        return Conversion(scale)
    return Conversion(scale, (old_zero - new_zero) / float(new.to("K").magnitude))


def convertible(source: str, target: str) -> bool:
    """Whether two readable units measure the same kind of thing."""
    return bool(_parse(source)[0].dimensionality == _parse(target)[0].dimensionality)


def magnitude(value: object, units: str) -> Any:
    """A number, a string such as `"11 cm"` or a pint quantity, as a number in the given units."""
    if (pint := sys.modules.get("pint")) and isinstance(value, pint.Quantity):
        # Through its spelled-out names, because it belongs to another registry.
        spelled = " ".join(f"{name}^{power:.12g}" for name, power in value.unit_items())
        spelled = spelled.replace("delta_degree_Celsius", "delta_degC").removesuffix("^1")
        return conversion(spelled, units)(value.magnitude)
    if isinstance(value, str):
        quantity = _QUANTITY.fullmatch(value)
        if quantity is None or _BROKEN_NUMBER.match(quantity[2]):
            raise UnitError(f"{value!r} is not a number with units, such as '1.5 {units}'.")
        number = float(quantity[1])
        return conversion(quantity[2], units)(number) if quantity[2] else number
    return value
