"""Each process of the evolving stock against the equations of Huse (1998)."""

import math

import numpy as np
import pytest
from kits.component_rigs import flows, start

from mallotus.components import EvolvingCapelin, variables as v
from mallotus.components.capelin.evolving import genome, strategies as s
from mallotus.components.capelin.evolving.spawning import pairs
from mallotus.components.equations import Bioenergetics
from mallotus.coupler import Grid, ParameterError, component, held, stock

STOCK = EvolvingCapelin()
POND = Grid.box((1, 1), "20 km")


def sea(food=10.0, grid=POND, date="2001-06-21", current=0, risk=0, **stock_parameters):
    @component
    class Food:
        """Plankton that is only eaten."""

        amount = stock(v.ZOOPLANKTON, "g m-2")

        def start(self, now):
            now[self.amount] = food

    given = {"founders": 1, "founder_mass": (5, 5), "founder_siblings": (1e6, 1e6)}
    simulation = start(
        grid, date, "3 d", food=Food(), heat=held(v.TEMPERATURE, 3),
        current=held(v.CURRENT, current), risk=held(v.PREDATION_RISK, risk),
        capelin=EvolvingCapelin(**given | stock_parameters),
    )  # fmt: skip
    return simulation, simulation.stock("capelin")


def siblings(fish):
    return fish[fish._layers[0]]


def larvae(fish, mass, incubation=0):
    fish.set(s.SPEED, 0)
    fish.set(v.STRUCTURAL_MASS, mass)
    fish.set(s.INCUBATION, incubation)


def test_eqs_4_7_10_and_11():
    literal = EvolvingCapelin(larval_mortality=0.1)
    assert 3 * literal.larval_death_rate(5e-4) == pytest.approx(0.892, abs=1e-3)
    assert 3 * literal.larval_death_rate(1) == pytest.approx(0.1 * math.exp(-0.7))
    assert STOCK.larval_growth_rate(5.3, 150) == pytest.approx(0.1, abs=1e-3)
    assert STOCK.larval_growth_rate(1, 210) == pytest.approx(0.012 * 4 * math.exp(-0.5))
    full = 0.15 * 16 * 4700
    assert STOCK.brood(16, full * np.array([0.5, 1, 3])) == pytest.approx(
        [54.3, 108.5, 108.5], 1e-3
    )
    assert STOCK.days_to_hatch(np.array([0, 4])).tolist() == [55, 35]


def test_a_full_stomach_gives_the_growth_of_the_wisconsin_model():
    simulation, fish = sea()
    simulation.step()
    constants = {"CEQ": 3, "CA": 1, "CB": 0, "CK1": 0.1, "CK4": 0.1, "CQ": 1, "CTO": 2, "CTM": 3}
    constants |= {"CTL": 4, "REQ": 1, "RA": 0.0033, "RB": -0.227, "RQ": 0.0548, "RTO": 0.03}
    constants |= {"RTL": 9, "RK1": 0, "RK4": 0, "RK5": 0, "ACT": 6, "BACT": 0, "ED": 9600}
    herring = Bioenergetics(constants | {"SDA": 0.175, "FA": 0.16, "UA": 0.1})
    gain = 3 * herring.growth(5, 3, 0.05 * 5 * 3500, 1)
    assert fish.trait(v.STRUCTURAL_MASS) == pytest.approx(5 + gain)
    assert flows(simulation, "zooplankton")["eaten by capelin"] == pytest.approx(-0.75e6 / 1e9)


def test_scarce_food_is_found_in_the_volume_searched():
    simulation, _ = sea(food=1e-3, founder_siblings=(10, 10))
    simulation.step()
    searched = math.pi * 0.6**2 * 0.06 * 3 * 86_400
    eaten = -1e9 * flows(simulation, "zooplankton")["eaten by capelin"]
    assert eaten == pytest.approx(10 * searched * 1e-3 / 100)


def test_structure_stays_while_reserves_fall_to_a_tenth():
    simulation, fish = sea(food=0)
    daily = 13_560 * 0.0033 * 5**0.773 * math.exp(0.0548 * 3 + 0.03 * 6)
    days = 0.9 * 5 * 9600 / daily
    simulation.advance(days=days - 1)
    assert fish.trait(v.STRUCTURAL_MASS).tolist() == [5]
    simulation.advance(days=2)
    assert flows(simulation, "capelin")["starved"] == -1e6


def test_only_mature_fish_fill_their_gonads():
    simulation, fish = sea(founders=2)
    fish.set(s.ALLOCATION, 0.25)
    fish.set(s.MATURE_MASS, [4, 6])
    fish.set(s.MONTH, 1)
    simulation.step()
    mature, immature = fish.trait(v.STRUCTURAL_MASS) - 5
    assert mature == pytest.approx(0.75 * immature)
    assert fish.trait(s.GONADS) == pytest.approx([0.25 * immature * 9600, 0])


def test_predators_thin_the_siblings_until_less_than_one_is_left():
    simulation, fish = sea(risk=0.1, founder_siblings=(2, 2))
    simulation.advance(days=6)
    assert siblings(fish) == pytest.approx(2 * math.exp(-0.6))
    simulation.step()
    assert simulation.ended == "the stock died out"


def test_only_small_larvae_drift_and_they_keep_up_with_the_water():
    grid = Grid.box((9, 9), "20 km")
    simulation, fish = sea(grid=grid, current=0.05, founders=3000, founder_range=0)
    kind = np.arange(3000) % 3  # eggs, larvae and juveniles
    larvae(fish, np.choose(kind, [5e-4, 5e-4, 0.2]), 30 * (kind == 0))
    simulation.step()
    moved = fish.position - 4.5
    assert not moved[:, kind != 1].any()
    assert moved[:, kind == 1].mean(axis=1) == pytest.approx(0.05 * 3 * 86_400 / 20e3, abs=0.06)
    assert siblings(fish)[kind == 0] == pytest.approx(1e6 * math.exp(-0.009))


def test_juveniles_become_adults_at_a_gram():
    simulation, fish = sea(founders=2)
    larvae(fish, [0.5, 0.99])
    simulation.step()
    assert fish.trait(s.SPEED).tolist() == [0, 0.06]
    assert fish.trait(s.ENERGY)[1] == 9600 * fish.trait(v.STRUCTURAL_MASS)[1]


def test_females_take_the_largest_male_left_and_only_the_tireless_mate_again():
    cells, mass = np.array([0, 0, 0, 0, 0, 0, 1, 2, 2, 2]), np.array([9, 8, 7, 6, 5, 4, 3, 2, 1, 3])
    female = np.array([1, 1, 1, 0, 0, 0, 1, 1, 1, 0], bool)
    hers, his = pairs(cells, mass, female, np.arange(10) == 4)
    assert list(zip(hers, his, strict=True)) == [(0, 3), (1, 4), (2, 4), (7, 9)]


def ripe(**parameters):
    """Twenty fish of 16 g, with full gonads, in their spawning month."""
    simulation, fish = sea(food=0, founders=20, founder_mass=(16, 16), **parameters)
    for trait, value in ((s.MONTH, 6), (s.MATURE_MASS, 8), (s.GONADS, 2e4)):
        fish.set(trait, value)
    fish.set(v.SEX, np.arange(20) % 2)
    return simulation, fish


def test_each_female_spawns_once_and_the_semelparous_die_after_their_month():
    simulation, fish = ripe()
    semelparous = genome.expressed(fish.genomes(), fish.trait(v.SEX) == 0, (1, 1)).semelparous
    simulation.advance("2001-07-01")
    assert len(fish) - 20 == simulation.get("offspring") == pytest.approx(1085, abs=6)
    assert flows(simulation, "capelin")["laid"] == 2e11 * simulation.get("offspring")
    simulation.step()
    mated = simulation.get("mated_strategies").sum(axis=1)
    died = -flows(simulation, "capelin")["spawned"] / 1e6
    assert mated[v.FEMALE] == 10
    assert 0 < semelparous[::2].sum() <= died <= semelparous.sum()


def test_the_cap_holds():
    simulation, fish = ripe(cap=120)
    simulation.step()
    assert len(fish) == 120
    with pytest.raises(ParameterError, match=r"20 founders under a cap of 10\. Give fewer"):
        ripe(cap=10)


def test_the_mature_head_home_in_the_month_before_spawning():
    simulation, fish = sea(grid=Grid.box((1, 21), "20 km"), founder_range=0)
    for trait, value in ((s.MONTH, 7), (s.MATURE_MASS, 1), (s.AREA, 0)):
        fish.set(trait, value)
    simulation.advance(days=9)
    assert fish.cells.tolist() == [7]
    assert fish.trait(s.SPEED) == pytest.approx(20e3 / (3 * 86_400))
    simulation.advance(days=21)
    assert fish.cells.tolist() == [4]
