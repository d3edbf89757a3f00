"""Which maps are worth showing, under which headings and on which scales."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain

import attrs
import numpy as np

from mallotus.coupler.report._plots.layers import Layer, Scale, scale_of
from mallotus.coupler.report._plots.results import Values

HEADINGS = ("Stocks", "Stocks by class", "Sums so far this year", "Environment", "Other fields")
_SAME = 1e-5  # relative; results are stored in single precision, and summed in several orders


@attrs.frozen(eq=False, slots=False)
class Mapped:
    """One quantity in each run that has it, and the records that are shown of each run."""

    layers: Mapping[str, Layer]
    records: Mapping[str, Values]

    @property
    def first(self) -> Layer:
        """The layer that gives the name, title and units."""
        return next(iter(self.layers.values()))

    @property
    def heading(self) -> str:
        """The group that it is listed in."""
        stocks, classes, sums, environment, other = HEADINGS
        if self.first.about["kind"] == "amount":
            return sums
        if self.first.is_amount:
            return classes if ":" in self.first.name else stocks
        return environment if "standard_name" in self.first.about else other

    @cached_property
    def scale(self) -> Scale:
        """One for all runs and dates."""
        return scale_of(self.first, self._frames())

    def is_empty(self) -> bool:
        """Whether it is zero or missing everywhere and always."""
        return not any((np.abs(maps) > 0).any() for maps in self._frames())

    def repeats(self, other: "Mapped") -> bool:
        """Whether it shows the same numbers, in the same units, as another."""
        if self.form() != other.form() or not np.isclose(self.scale.high, other.scale.high):
            return False
        pairs = zip(self.part_frames(), other.part_frames(), strict=True)
        return all(np.allclose(a, b, _SAME, 1e-30, equal_nan=True) for a, b in pairs)

    def form(self) -> tuple[object, ...]:
        """What must agree before its numbers can be set against another's."""
        forms = [(run, layer.constant, len(layer.parts)) for run, layer in self.layers.items()]
        return self.first.units, self.first.about.get("substance"), forms

    def part_frames(self) -> Iterator[Values]:
        """Its frames, with vectors part by part, since equal speeds may have other directions."""
        for run, layer in self.layers.items():
            for part in layer.along() or [layer]:
                yield from chain.from_iterable(part.frames(self.records[run]))

    def _frames(self) -> Iterator[Values]:
        return chain.from_iterable(x.frames(self.records[run]) for run, x in self.layers.items())


def choose_maps(
    layers: Mapping[str, Mapping[str, Layer]], records: Mapping[str, Values]
) -> tuple[list[Mapped], list[str]]:
    """Those to show of each run's layers, the leading one first; and why the rest are left out."""
    alike: dict[tuple[str, str], dict[str, Layer]] = {}
    for run, found in layers.items():
        for layer in found.values():
            alike.setdefault((layer.name, layer.units), {})[run] = layer
    candidates = [Mapped(group, records) for group in alike.values()]
    shown: list[Mapped] = []
    left_out = []
    for mapped in candidates:
        title = f"{mapped.first.title} ({mapped.first.name})"
        if mapped.is_empty():
            left_out.append(f"{title} is zero or missing at every date shown.")
        elif twin := next(filter(mapped.repeats, shown), None):
            left_out.append(f"{title} is the same as {twin.first.title} ({twin.first.name}).")
        else:
            shown.append(mapped)
    return (shown, left_out) if shown else (candidates[:1], left_out[1:])  # the sea is still drawn
