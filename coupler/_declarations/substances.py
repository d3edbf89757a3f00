"""From one substance to another, by a ratio that a variable declares."""

from mallotus.coupler._basics import units
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.variables import Variable


def ratio_between(given: Variable, wanted: Variable) -> str | None:
    """The ratio that takes one's substance to the other's, if they differ and either has one."""
    if given.substance == wanted.substance:
        return None
    if ratio := dict(given.ratios).get(wanted.substance or ""):
        return ratio
    inverse = dict(wanted.ratios).get(given.substance or "")
    return inverse and units.inverse(inverse)


def units_for(source: ports.Port, wanted: Variable) -> str:
    """The units of what a port gives, once that is counted as the substance that is wanted."""
    ratio = ratio_between(source.variable, wanted)
    return f"{source.units} {ratio}" if ratio else source.units
