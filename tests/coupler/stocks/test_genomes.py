"""Genomes stay with their owners, in a pool that does not grow; and jumps from cell to cell."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mallotus import coupler as c
from mallotus.coupler._stocks.store import PopulationStore
from mallotus.coupler.testing import check_component

FISH, BOLDNESS = c.Variable("fish", "m-2"), c.Variable("boldness", "1")
SIZE = c.Trait("size", "cm")
NUMBER = c.individuals(FISH, "m-2", traits={SIZE: "cm"}, genomes=True)
BOX = c.Grid.box((3, 4), 10)


def hatch(fish, sizes, **changes):
    """Each genome spells out its owner's size, so a mix-up shows."""
    given = {"traits": {SIZE: sizes}, "genomes": np.outer(sizes, [1, 2, 3])} | changes
    fish.add(8.0, "born", position=fish.centres(np.zeros(len(sizes), int)), **given)
    return fish


def shoal(sizes=(1.0, 2.0, 3.0), grid=BOX):
    return hatch(PopulationStore(grid, [NUMBER]), sizes)


def test_genomes_follow_their_owners_through_generations_in_a_flat_pool():
    random, fish = np.random.default_rng(0), shoal(np.arange(100.0))
    pool = fish.pool
    for _ in range(200):
        fish.remove(random.random(len(fish)) < 0.3, "died")
        assert fish.audit() is None
        hatch(fish, random.random(100 - len(fish)))
        assert_array_equal(fish.genomes(), np.outer(fish.trait(SIZE), [1, 2, 3]))
    assert np.shares_memory(pool, fish.pool)
    assert fish.pool.flags.c_contiguous


def test_a_split_copies_and_a_merger_keeps_the_larger_ones_genome():
    fish = shoal()
    fish.split(12)
    assert_array_equal(fish.gene(2), 3 * fish.trait(SIZE))
    assert len(set(fish.slots)) == 12
    pair = shoal([1.0, 2.0])
    pair.remove([0.5, 0], "died")
    pair.merge(1, alike=[], size=SIZE, like_a_cell=1)
    assert pair.genomes().tolist() == [[2, 4, 6]]


def test_each_may_be_asked_for_another_gene():
    assert shoal().gene(np.array([2, 0, 1])).tolist() == [3, 2, 6]


def test_a_restored_stock_goes_on_alike():
    fish, copy = shoal(), PopulationStore(BOX, [NUMBER])
    fish.remove([1, 0, 0], "died")
    fish.audit()
    copy.restore(fish.save())
    saved, again = (hatch(each, [7.0]).save() for each in (fish, copy))
    assert saved["genomes"][:, 0].tolist() == [2, 3, 7]
    np.testing.assert_equal(saved, again)


@pytest.mark.parametrize(
    ("genomes", "message"),
    [
        (None, "lack genomes"),
        (np.ones((1, 4)), r"shaped \(1, 4\). Give them shaped \(1, 3\)"),
        ([[1, np.nan, 1]], "hold a NaN"),
    ],
)
def test_bad_genomes_are_refused_and_nothing_is_added(genomes, message):
    fish = shoal()
    with pytest.raises(c.ContractError, match=message):
        hatch(fish, [1.0], genomes=genomes)
    assert (len(fish), fish.audit()) == (3, None)


def test_a_jump_ends_at_the_centre_and_outlasts_deaths():
    fish = shoal()
    fish.move_to([1, 6, 11])
    fish.remove([1, 0, 0], "died")
    fish.audit()
    assert fish.position.tolist() == [[2.5, 3.5], [1.5, 2.5]]
    assert fish.cells.tolist() == [6, 11]


@pytest.mark.parametrize(
    ("cells", "message"),
    [([0, 0, 12], "off the grid"), ([0, -1, 0], "off the grid"), ([0.5, 0, 0], "whole number")],
)
def test_a_bad_jump_is_refused(cells, message):
    with pytest.raises(c.ContractError, match=message):
        shoal().move_to(cells)


@c.component
class Inherited:
    """Boldness is the second gene."""

    @c.answers(BOLDNESS, "1", genomes=True)
    def boldness(self, now, members):
        return members.pool[members.slots, 1]


@c.component
class Evolving:
    number = NUMBER
    boldness = c.asks(BOLDNESS, "1", about=number)

    def start(self, now):
        hatch(now.individuals(self.number), [1.0, 2.0])

    def step(self, now):
        now.individuals(self.number).set(SIZE, now.ask(self.boldness))


@c.component
class Plain:
    number = c.stock(FISH, "m-2")
    boldness = c.asks(BOLDNESS, "1", about=number)


def test_a_rule_reads_the_genomes_of_those_who_ask():
    simulation = c.Model(BOX, fish=Evolving(), rule=Inherited()).start()
    simulation.step()
    assert simulation.stock("fish").trait(SIZE).tolist() == [2, 4]


def test_the_contract_kit_asks_such_a_rule_with_the_genomes_given():
    check_component(Inherited, genomes=np.ones((5, 2)), days=10)
    with pytest.raises(c.ContractError, match="index 1 is out of bounds"):
        check_component(Inherited, genomes=np.ones((5, 1)), days=10)
    with pytest.raises(c.ParameterError, match=r"needs genomes\. Pass some with genomes="):
        check_component(Inherited)


def test_such_a_rule_on_a_stock_without_genomes_is_a_wiring_fault():
    with pytest.raises(c.WiringError, match=r"rule\.boldness needs genomes, but the stock"):
        c.Model(BOX, fish=Plain(), rule=Inherited()).start()
