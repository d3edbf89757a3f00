"""Our units, spelt so that UDUNITS gives them the same size.

To UDUNITS `kt` is a knot, `Sv` a sievert, `nmi` a nanomile and `yr` the tropical year.
"""

import re

from mallotus.coupler._basics.units import _parse, conversion

_RESPELT = {"kt": "Gg", "Mt": "Tg", "yr": "Julian_year", "delta_degC": "K"}
_AGREED = r"(?:[kcmu]?[mg]|s|min|h|d|t|L|J|W|K|mol|mmol|Gg|Tg|Julian_year)(?:-?[1-9])?"
_PLAIN = re.compile(rf"degC|1(?:e-?\d+)?|{_AGREED}(?: {_AGREED})*")
_BASE = {"[mass]": "kg", "[length]": "m", "[time]": "s", "[temperature]": "K", "[amount]": "mol",
         "[angle]": "degree"}  # fmt: skip


def for_udunits(units: str) -> str:
    """The usual spelling where that is safe; otherwise a multiple of base units."""
    respelt = re.sub(r"[A-Za-z_]+", lambda name: _RESPELT.get(name[0], name[0]), units)
    if _PLAIN.fullmatch(respelt):
        return respelt
    powers = _parse(units)[0].dimensionality
    if any(power % 1 for power in powers.values()):  # UDUNITS has no way to say it
        return units
    base = " ".join(
        name if powers[kind] == 1 else f"{name}{powers[kind]:g}"
        for kind, name in _BASE.items()
        if powers[kind]
    )
    scale, offset = conversion(units, base or "1")
    if offset:
        return "degC" if scale == 1 else f"({scale!r} degC)"
    return (base or "1") if scale == 1 else f"{scale!r} {base}".strip()
