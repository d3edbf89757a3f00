"""Warm and cold years, as a departure from the normal on the Kola section."""

import math

from mallotus.components._observations.temperatures import Temperatures, read_temperatures
from mallotus.components._sea.hydrography import kola_anomaly
from mallotus.components._shared.conversions import DAYS_IN_YEAR
from mallotus.components.variables import TEMPERATURE_ANOMALY, VARIABILITY
from mallotus.coupler import (
    Axis,
    Step,
    Trait,
    Variable,
    component,
    from_file,
    parameter,
    shows,
    state,
    yearly,
)

_NEW_YEARS = Axis.named(Trait("new_year", "1"), "last", "next")
_DRAWN = Variable(
    "drawn_anomaly",
    "delta_degC",
    "the anomaly drawn for the last New Year and the next",
    axes=(_NEW_YEARS,),
    position=None,
    recorded=False,
)


@component
class ConstantAnomaly:
    """A sea that is always the same amount warmer, or colder, than normal."""

    anomaly: float = parameter(
        0, "delta_degC", "on the Kola section", bounds=(-3, 5), assumed="a normal year"
    )

    @shows(TEMPERATURE_ANOMALY, "delta_degC")
    def departure(self, now: Step) -> float:
        return self.anomaly


@component
class VaryingAnomaly(ConstantAnomaly):
    """Made-up years, drawn by seed, that vary about that anomaly as the Kola section does.

    The anomaly runs straight from one New Year's draw to the next. So the means of two years in a
    row have a correlation of 0.5; on the section it was 0.53 in 1951-2007.
    """

    spread: float = parameter(
        0.5,
        "delta_degC",
        "standard deviation of a year's mean",
        bounds=(0, 2),
        source="the Kola section (PINRO), 1951-2007",
    )
    variability: float = parameter(
        1,
        "1",
        "a factor on that, and on the spread of herring year classes; 0 gives steady years",
        bounds=(0, 2),
        assumed="years differ as real ones do",
    )

    drawn = state(_DRAWN, "delta_degC")

    def start(self, now: Step) -> None:
        if self.variability:
            now.note(
                "These years are made up: how warm they are, and the herring's year classes unless "
                "a table gives them, are drawn by seed. The dates are not those of real events. "
                "Give a data folder for real years, or set climate.variability=0 for steady ones."
            )
        now[self.drawn] = self.draw(now), self.draw(now)

    @yearly("01-01")
    def draw_next(self, now: Step) -> None:
        now[self.drawn] = now[self.drawn][1], self.draw(now)

    def draw(self, now: Step) -> float:
        return now.random.normal() * math.sqrt(2) * self.spread * self.variability

    @shows(TEMPERATURE_ANOMALY, "delta_degC")
    def departure(self, now: Step) -> float:
        last, coming = now[self.drawn]
        return float(self.anomaly + last + (coming - last) * (now.day_of_year - 1) / DAYS_IN_YEAR)

    @shows(VARIABILITY, "1", constant=True)
    def how_variable(self, now: Step) -> float:
        return self.variability


@component
class KolaAnomaly:
    """A sea that is as warm as the Kola section was at the time."""

    temperatures: Temperatures = from_file(
        read_temperatures, Temperatures, "the Kola section by year and month"
    )

    def start(self, now: Step) -> None:
        first, last = (12 * date.year + date.month - 1 for date in (now.date, now.end or now.date))
        for count in range(last, first - 1, -1):  # a table with a gap, or too short, fails now
            self.temperatures.at(count // 12, count % 12 + 1)

    @shows(TEMPERATURE_ANOMALY, "delta_degC")
    def departure(self, now: Step) -> float:
        return kola_anomaly(self.temperatures, now.date)
