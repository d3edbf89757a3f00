"""When a run starts, ends and records."""

import math
import re
from numbers import Real
from typing import Any

import attrs

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import ParameterError

_SHORT_RUN = 90 * clock.DAY
_LAST_DAY = clock.to_time("9998-01-01")


@attrs.frozen
class Plan:
    """When a run starts, ends and records. Times are seconds since 1970."""

    start: int
    end: int
    seed: int
    output_months: int  # one of these two is 0
    output_seconds: int

    @classmethod
    def of(
        cls,
        start: clock.DateLike,
        years: int | None,
        days: float | None,
        seed: int,
        output_every: clock.DurationLike | None,
    ) -> "Plan":
        """Check the arguments of `Model.run`."""
        begin = clock.to_time(start)
        if (years is None) == (days is None):
            raise ParameterError("Say how long to run: give either years or days, not both.")
        given: Any = days if years is None else years
        length = float(given) * (1 if years is None else 365.25) if isinstance(given, Real) else 0
        if not 1 <= length * clock.DAY < _LAST_DAY - begin:
            raise ParameterError(
                f"Cannot run for {given!r} {'days' if years is None else 'years'}. "
                "Give a positive length that ends before the year 9998."
            )
        if years is None:
            end = begin + round(length * clock.DAY)
        elif years == int(years):
            end = clock.add_months(begin, 12 * int(years))
        else:
            raise ParameterError(f"years is {years}. Give a whole number, or give days instead.")

        if output_every is None:
            output_every = "1 d" if end - begin < _SHORT_RUN else "1 month"
        if count := re.fullmatch(r"\s*0*([1-9]\d*)\s*(months?|y|yr|years?)\s*", str(output_every)):
            return cls(begin, end, seed, int(count[1]) * (12 if count[2][0] == "y" else 1), 0)
        return cls(begin, end, seed, 0, clock.to_seconds(output_every, "output interval"))

    def output_after(self, time: int) -> int:
        """When the next record is due. It is taken at the first end of a step from then on."""
        if self.output_seconds:
            due = time + self.output_seconds - (time - self.start) % self.output_seconds
            return min(due, self.end)
        count = math.floor((time - self.start) / (31 * clock.DAY * self.output_months))
        while (due := clock.add_months(self.start, count * self.output_months)) <= time:
            count += 1
        return min(due, self.end)

    def annual_rows(self, year_starts: clock.Anniversary) -> list[int]:
        """Every turn of the ledger year, after the start unless that would double a year."""
        rows = [self.start]
        while (time := year_starts.after(rows[-1])) <= self.end:
            rows.append(time)
        doubled = len(rows) > 1 and clock.to_date(rows[0]).year == clock.to_date(rows[1]).year
        return rows[doubled:]

    def describe(self) -> dict[str, Any]:
        """The plan as the results record it."""
        months, seconds = self.output_months, self.output_seconds
        return {
            "start": clock.format_time(self.start),
            "end": clock.format_time(self.end),
            "seed": int(self.seed),
            "output_every": f"{months} months" if months else clock.format_duration(seconds),
        }
