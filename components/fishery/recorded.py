"""The catches as they were."""

from datetime import timedelta
from functools import cached_property

from mallotus.components._observations.catches import Catches, read_catches
from mallotus.components.variables import AUTUMN_LANDINGS, QUOTA
from mallotus.coupler import Step, component, from_file, parameter, shows

_SEASONS = "the catches by season of 1972-2007 in bifrost (Institute of Marine Research)"


@component
class RecordedLandings:
    """The landings of the table `catches`, split into a winter quota and an autumn catch.

    A year that the table lacks shows as 0 while it lies ahead. A run cannot enter it.
    """

    catches: Catches = from_file(read_catches, Catches, "landings by year")
    winter_first: float = parameter(
        600, "kt", "a year's landings up to this are all taken in winter", source=_SEASONS
    )
    autumn_share: float = parameter(
        0.38, "1", "share of the rest taken in autumn", bounds=(0, 1), source=_SEASONS
    )

    def start(self, now: Step) -> None:
        """Refuse at once a run that would enter a year that the table lacks."""
        if now.end is not None and now.end > now.date:
            for year in range(now.date.year, (now.end - timedelta(seconds=1)).year + 1):
                self.catches.landings(year)

    def claim(self, now: Step) -> None:
        """The same for a run with no planned end, before any fish is taken."""
        if (year := now.date.year) not in self.landings:
            self.catches.landings(year)

    @shows(QUOTA, "kt")
    def quota(self, now: Step) -> float:
        date = now.date
        landings = self.landings.get(date.year + (date.month > 3), 0)
        return landings - self.in_autumn(landings)

    @shows(AUTUMN_LANDINGS, "kt")
    def autumn_landings(self, now: Step) -> float:
        return self.in_autumn(self.landings.get(now.date.year, 0))

    def in_autumn(self, landings: float) -> float:
        """The autumn's part of a year's landings, kt."""
        return self.autumn_share * max(landings - self.winter_first, 0)

    @cached_property
    def landings(self) -> dict[int, float]:
        """By year, in kt."""
        return {year: self.catches.landings(year) for year in self.catches.years}
