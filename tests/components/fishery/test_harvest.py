"""The winter harvest takes the recorded landings, from the right fish at the right time."""

import pytest
from kits.component_rigs import CELL, CELL_AREA

from mallotus.components import Catches, WinterHarvest, variables as v
from mallotus.coupler import DataError, Model, component, stock

TABLE = Catches("made up", ((2001, 59.0), (2002, 0.0)))


@component
class HundredKilotonnesAnAge:
    """Capelin that do nothing."""

    biomass = stock(v.CAPELIN_BIOMASS, "kt m-2", classes=(v.AGES,))

    def start(self, now):
        now[self.biomass] = 100 / CELL_AREA


def model(step="1 d", **settings):
    return Model(CELL, step=step, fish=HundredKilotonnesAnAge(), fleet=WinterHarvest(**settings))


@pytest.mark.parametrize("step", ["1 d", "12 h"])
def test_the_landings_are_taken_evenly_in_february_and_march(step):
    results = model(step, catches=TABLE).run(start="2001-01-01", days=120, output_every="1 months")
    assert results.fleet_catch_taken.values == pytest.approx([0, 0, 28, 59, 59])


def test_only_ages_three_and_four_are_taken_and_a_shortfall_shows():
    results = model(landings=300).run(start="2001-02-01", days=59)
    assert float(results.fleet_catch_taken[-1]) == pytest.approx(200)
    assert float(results.fleet_catch_asked[-1]) > 200


def test_a_year_without_landings_is_refused_before_the_first_step():
    model(catches=TABLE).start("2000-10-01", until="2003-01-15")
    with pytest.raises(DataError, match="made up has no catch of 2003; it covers 2001-2002"):
        model(catches=TABLE).start("2000-10-01", until="2003-10-01")
