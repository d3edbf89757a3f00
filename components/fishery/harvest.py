"""The winter fishery for capelin, as recorded (Huse et al. 2004)."""

from mallotus.components._observations.catches import Catches, read_catches
from mallotus.components._shared.super_individuals import PAPER
from mallotus.components.equations import days_in_season
from mallotus.components.variables import AGE, CAPELIN_BIOMASS, LANDED
from mallotus.coupler import Step, claims, component, from_file, parameter, trait
from mallotus.coupler.arrays import ratio


@component
class WinterHarvest:
    """Takes a year's landings at an even pace in February and March, wherever the fish are.

    The landings are those of the table `catches`, or without one the same in every year.
    """

    catches: Catches | None = from_file(read_catches, Catches, "landings by year", default=None)
    landings: float = parameter(
        440, "kt", "in a year, if there is no table", assumed="the mean of 1991-96, from ICES"
    )
    ages: tuple[float, float] = parameter((3, 4), "yr", "youngest and oldest taken", source=PAPER)
    season_start: float = parameter(32, "d", "first day, 1 February", bounds=(1, 366), source=PAPER)
    season_length: float = parameter(59, "d", "to the end of March", bounds=(1, 365), source=PAPER)

    catch = claims(CAPELIN_BIOMASS, "kt m-2", flow=LANDED)
    age = trait(AGE, "yr", of=catch)

    def start(self, now: Step) -> None:
        """Refuse at once a run that would fish in a year that the table lacks."""
        if now.end is not None:
            begun = now.end.timetuple().tm_yday > self.season_start
            over = now.day_of_year >= self.season_start + self.season_length
            for year in range(now.date.year + over, now.end.year + begun):
                self.landings_in(year)

    def claim(self, now: Step) -> None:
        days = days_in_season(now.day_of_year, now.days, self.season_start, self.season_length)
        if days and (wanted := self.landings_in(now.date.year) * days / self.season_length):
            age = now.prey(self.catch)[self.age]
            fishable = (self.ages[0] <= age) & (age <= self.ages[1])
            density = now.available(self.catch, fishable)
            now.claim(self.catch, wanted * ratio(density, now.grid.total(density)), fishable)

    def landings_in(self, year: int) -> float:
        """In kt."""
        return self.landings if self.catches is None else self.catches.landings(year)
