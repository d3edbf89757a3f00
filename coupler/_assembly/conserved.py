"""Stocks whose sum is to be conserved, and how each counts in it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mallotus.coupler._basics import units
from mallotus.coupler._basics.errors import ParameterError, suggest
from mallotus.coupler._declarations import ports
from mallotus.coupler._declarations.ports import End
from mallotus.coupler._declarations.substances import ratio_between, units_for
from mallotus.coupler._declarations.variables import Variable
from mallotus.coupler._stocks.ledger import reporting_units


class Conserved(NamedTuple):
    """Some stocks, and the flows by which their sum may change."""

    stocks: tuple[str, ...]
    apart_from: tuple[str, ...]


class Measure(NamedTuple):
    """What a sum is counted as: the first stock's substance, over the whole sea."""

    variable: Variable
    units: str


def stocks_among(writers: Mapping[str, End]) -> dict[str, ports.Port]:
    """The ports that have a budget, by variable."""
    kinds = ports.Stock | ports.Carried
    return {name: end.port for name, end in writers.items() if isinstance(end.port, kinds)}


def weights(names: Sequence[str], writers: Mapping[str, End]) -> tuple[Measure, dict[str, float]]:
    """The measure of a sum, and what one unit of each stock's total is in it."""
    known = stocks_among(writers)
    for name in names:
        if name not in known:
            raise ParameterError(f"There is no stock {name!r} to conserve. {suggest(name, known)}")
    first = known[names[0]]
    label, _ = reporting_units(units.over_the_sea(first.units, bool(first.variable.position)))
    measure = Measure(first.variable, label)
    factors = {name: weight_of(known[name], measure) for name in names}
    for name in (name for name in names if not factors[name]):
        one, other = (
            f"{p.variable.name!r} ({p.variable.substance or 'no substance'}, in {p.units!r})"
            for p in (first, known[name])
        )
        raise ParameterError(
            f"{one} and {other} cannot be added up. Conserve stocks of one substance, or give "
            "one's Variable a ratio to the other's, with ratios=."
        )
    return measure, factors


def weight_of(port: ports.Port, measure: Measure) -> float:
    """One unit of a port's total over the sea in a measure; 0 if it is another kind of thing."""
    own, wanted = port.variable, measure.variable
    is_other = own.substance and wanted.substance and own.substance != wanted.substance
    if is_other and not ratio_between(own, wanted):
        return 0
    total = units.over_the_sea(units_for(port, wanted), bool(own.position))
    target = "1" if measure.units == "individuals" else measure.units
    return units.conversion(total, target).scale if units.convertible(total, target) else 0
