"""The skill of forecasts that know no driver past the survey before them."""

from _barents import TABLES, report_skill
from _checks import finish

from mallotus.couplings import hindcast

if __name__ == "__main__":
    first = TABLES.herring.years[0] + 1  # earlier herring are known only with hindsight
    found = hindcast(TABLES, first, TABLES.survey.years[-1], at_the_time=True)
    print(found.table.round())
    report_skill(f"At the time, from {first}", found.table)
    finish()
