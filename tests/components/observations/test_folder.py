import pytest

from mallotus.components import Assessment, Catches, Observations, Survey, Temperatures
from mallotus.coupler._basics.errors import DataError, MallotusWarning

STOCK = tuple((y, age, y + age, 1.0, None, None, None) for y in (2000, 2001) for age in (2, 3))
MONTHS = tuple((2000 + n // 12, n % 12 + 1, float(n)) for n in range(15))  # to March 2001
TABLES = Observations(
    "data",
    Survey("survey.csv", ((2000, 1, 10.25, 1e9, 4.0), (2001, 1, 10.25, 2e9, 4.0))),
    Catches("catch.csv", ((2000, 5.0), (2001, 7.0))),
    Assessment("cod.csv", STOCK),
    Assessment("herring.csv", STOCK),
    Temperatures("kola.csv", MONTHS),
)


def test_drivers_repeat_their_last_year_and_each_says_so():
    with pytest.warns(MallotusWarning) as caught:
        carried = TABLES.carried_to(2002)
    assert [str(warning.message) for warning in caught] == list(carried.notes)
    assert carried.notes == (
        "catch.csv ends in 2001, so that year is repeated for 2002.",
        "cod.csv ends in 2001, so that year is repeated for 2002.",
        "herring.csv ends in 2001, so that year is repeated for 2002-2003.",
        "kola.csv ends in 2001-03, so its last twelve months are repeated until 2002-12.",
    )
    assert carried.survey == TABLES.survey
    assert [carried.catches.landings(year) for year in carried.catches.years] == [5, 7, 7]
    assert list(carried.cod.numbers(2002)) == list(carried.herring.numbers(2003)) == [2003, 2004]
    for year in (2001, 2002):
        assert list(carried.temperatures.monthly(year)) == [12, 13, 14, *range(3, 12)]
    assert carried.carried_to(2002).notes == carried.notes


def test_tables_that_are_long_enough_or_absent_are_left_alone():
    assert (TABLES.carried_to(2000), TABLES.carried_to(2000).notes) == (TABLES, ())
    assert Observations("data", TABLES.survey).carried_to(2050).notes == ()


def test_less_than_a_year_of_temperatures_cannot_be_repeated():
    with pytest.raises(DataError, match="ends in 2000-05, and has no twelve months to repeat"):
        Observations("data", temperatures=Temperatures("kola.csv", MONTHS[:5])).carried_to(2000)


def test_later_years_can_be_dropped():
    assert TABLES.survey.until(2000).years == [2000]
    assert TABLES.survey.until(2000).biomass(2000) == 4
    with pytest.raises(DataError, match="has nothing of 1999 or before; it begins in 2000"):
        TABLES.survey.until(1999)
