"""Recorded landings reach the fleet in the right season, and only those of the run's years."""

import pytest
from kits.component_rigs import CELL, flows, shoal

from mallotus.components import Catches, RecordedLandings, SeasonalFleet
from mallotus.components.variables import MATURE
from mallotus.coupler import DataError, Model

YEARS = {2001: 400.0, 2002: 1500.0, 2003: 900.0}


def model(landings=YEARS):
    rule = RecordedLandings(autumn_share=2 / 3, catches=Catches("made up", tuple(landings.items())))
    return Model(
        CELL, step="10 d", fish=shoal((MATURE, 15, 1e3)), fleet=SeasonalFleet(), quota=rule
    )


def test_each_calendar_year_gets_its_landings_and_the_first_600_kt_in_winter():
    sea, landed = model().start("2001-01-01"), []
    for date in ("2001-04-01", "2002-01-01", "2002-04-01", "2003-01-01", "2004-01-01"):
        sea.advance(date)
        landed.append(-flows(sea, "capelin_biomass")["landed"])
    assert landed == pytest.approx([400, 400, 400 + 900, 400 + 1500, 400 + 1500 + 900])


@pytest.mark.parametrize("days", [365, 457])  # to 1 October, and to the end of the year
def test_a_run_may_end_in_the_last_year_and_other_years_have_no_effect(days):
    tables = YEARS, {2002: 1500.0, 2003: 900.0}, YEARS | {2001: 0.0, 2004: 3000.0}
    runs = [model(table).run(start="2002-10-01", days=days) for table in tables]
    assert runs[0].catch_kt[-1] == pytest.approx(600 * 75 / 122 + 700 + 200 * 47 / 122)
    for run in runs[1:]:
        assert run.capelin_biomass.equals(runs[0].capelin_biomass)


def test_a_missing_year_is_refused_at_the_start():
    with pytest.raises(DataError, match="made up has no catch of 2004; it covers 2001-2003"):
        model().start("2001-10-01", until="2004-10-01")


def test_a_run_with_no_planned_end_stops_at_a_missing_year():
    sea = model().start("2003-10-01")
    with pytest.raises(DataError, match="no catch of 2004"):
        sea.advance("2004-02-01")
