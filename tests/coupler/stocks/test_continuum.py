"""Continuum's operations, each with a sum that can be done by hand and a ledger that closes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from mallotus import coupler as c
from mallotus.coupler import Axis, ContractError, Grid, Trait, Variable, carried, stock, trait
from mallotus.coupler._stocks.amounts import ENTERED, LEFT
from mallotus.coupler._stocks.store import ContinuumStore

AGE = Axis(Trait("age", "yr"), range(3))
SIZE = Axis.between(Trait("size", "g"), range(5))
OTHER = Axis(Trait("other", "1"), range(2))
EDGES = np.array(SIZE.edges)
GRID = Grid.box((2, 3), 2, wet=[[1, 1, 1], [1, 1, 0]])
SEA = 20  # m2
NUMBER = stock(Variable("fish", "m-2"), "m-2", classes=(AGE, SIZE))
MASS = carried(Variable("mass", "g m-2"), "g m-2", by=NUMBER)


@pytest.fixture
def fish():
    """One fish of 1.5 g per m2 at age 0, and two of 2.5 g at age 2. Audited after the test."""
    fish = ContinuumStore(GRID, [NUMBER, MASS], second_order=False)
    fish.add(1, "born", carrying={MASS: 1.5}, at={AGE: 0, SIZE: 1})
    fish.add(2, "born", carrying={MASS: 5}, at={AGE: 2, SIZE: 2})
    assert fish.audit() is None
    yield fish
    assert fish.audit() is None


def booked(fish, flow):
    return [account.flows[flow] for account in fish.accounts.values()]


def test_adding_fills_the_wet_cells_and_is_booked(fish):
    assert_array_equal(fish.summed(NUMBER), 3 * GRID.wet)
    assert booked(fish, "born") == [3 * SEA, 6.5 * SEA]
    assert not fish[NUMBER].flags.writeable


def test_sums_come_in_the_order_asked_for(fish):
    assert_array_equal(fish.summed(MASS, (SIZE, AGE)), fish[MASS].swapaxes(0, 1))
    assert_array_equal(fish.totals(MASS, (SIZE, AGE)), SEA * fish[MASS][..., 0, 0].T)


def test_traits_weigh_the_classes(fish):
    kilograms = fish.members()[trait(SIZE.trait, "kg")]
    assert_allclose(fish.summed(NUMBER, weight=kilograms), 6.5e-3 * GRID.wet)


def test_removing_takes_what_the_members_carry(fish):
    removed = fish.remove(0.25, "died", at={AGE: 2})
    assert_array_equal(removed[MASS].sum(axis=0), 1.25 * GRID.wet)
    assert booked(fish, "died") == [-0.5 * SEA, -1.25 * SEA]
    assert fish.totals(NUMBER, (AGE,)).tolist() == [SEA, 0, 1.5 * SEA]


def test_ageing_moves_all_up_until_none_is_left(fish):
    assert_array_equal(fish.age(AGE, "old")[NUMBER].sum(axis=0), 2 * GRID.wet)
    assert fish.totals(MASS, (AGE,)).tolist() == [0, 1.5 * SEA, 0]
    for _ in range(2):
        assert not fish.is_empty
        fish.age(AGE, "old")
        assert fish.audit() is None
    assert fish.is_empty
    assert booked(fish, "old") == [-3 * SEA, -6.5 * SEA]


def test_drifting_books_what_leaves_and_swimming_goes_by_class(fish):
    against = np.array([0, 0, 1]).reshape(3, 1, 1, 1)
    fish.drift(GRID.to_faces(-1, 0), 2, swimming=(against, 0))
    young, _, old = fish.summed(NUMBER, (AGE,))
    assert young.tolist() == [[1, 1, 0], [1, 0, 0]]
    assert_array_equal(old, 2 * GRID.wet)
    assert booked(fish, LEFT) == [-8, -12]


def test_inflowing_water_fills_empty_classes():
    plankton = ContinuumStore(GRID, [NUMBER])
    plankton.drift(GRID.to_faces(1, 0), 1, outside=3)
    assert_array_equal(plankton.totals(NUMBER, (AGE, SIZE)), np.full((3, 4), 3 * 4))
    assert booked(plankton, ENTERED) == [12 * 3 * 4]
    assert plankton.audit() is None


def test_relocating_goes_in_order(fish):
    fish.relocate(np.array([0, 1]), np.array([1, 4]))
    assert fish.summed(NUMBER).tolist() == [[0, 0, 3], [3, 9, 0]]


def test_developing_loses_what_passes_the_last_stage(fish):
    fish.develop(1, 2, "finished")
    assert fish.totals(NUMBER, (SIZE,)).tolist() == [0, 0, 0, SEA]
    assert booked(fish, "finished") == [-2 * SEA, -5 * SEA]


def test_growth_may_differ_by_class(fish):
    fish.grow(np.reshape([0.25, 0, -0.5], (3, 1, 1, 1)), EDGES, "growth")
    assert_allclose(fish.totals(NUMBER, (AGE, SIZE))[::2] / SEA, [[0, 0.75, 0.25, 0], [0, 1, 1, 0]])
    assert fish.accounts[MASS].flows["growth"] == pytest.approx(-0.75 * SEA)


def test_the_larger_move_and_the_smaller_are_removed(fish):
    fish.move_larger(1.75, EDGES, at={AGE: 0}, to={AGE: 1})
    assert fish.totals(NUMBER, (AGE,)) / SEA == pytest.approx([0.75, 0.25, 2])
    fish.remove_smaller([0, 0, 2.5], EDGES, "starved")
    assert booked(fish, "starved") == pytest.approx([-SEA, -2.25 * SEA])


def test_inserted_groups_go_to_the_class_of_their_mean_size(fish):
    number = np.ones((4, *GRID.shape))
    sizes = np.reshape([0.2, 0.6, 2, 9], (4, 1, 1))
    fish.insert(number, number * sizes, EDGES, "came", at={AGE: 1})
    fish.insert(0 * number, 0 * number, EDGES, "came", at={AGE: 1})
    assert fish.totals(MASS, (AGE, SIZE))[1] / SEA == pytest.approx([0.8, 0, 2, 9])


def test_claims_for_more_than_there_is_share_it_in_proportion(fish):
    taken = fish.settle(np.ones((2, 12)), np.outer([1, 0.5], np.ones(6)))
    assert [fish.integrate(term[0]) for term in taken] == pytest.approx([2 * SEA, SEA])
    assert not fish[NUMBER].any()
    for layer, port in enumerate(fish._layers):
        fish.book(port, "eaten", -fish.integrate(taken[:, layer]))


def test_restoring_undoes_what_came_after_saving(fish):
    saved, before = fish.save(), fish[MASS].copy()
    fish.age(AGE, "old")
    fish.restore(saved)
    assert_array_equal(fish[MASS], before)
    assert fish.totals(NUMBER) == 3 * SEA


@pytest.mark.parametrize(
    ("value", "problem"),
    [(1, "changed 'fish' by +4 individuals"), (-1, "'fish' negative"), (np.nan, "put a NaN")],
)
def test_the_audit_names_an_unbooked_change(value, problem):
    fish = ContinuumStore(GRID, [NUMBER])
    fish.edit(NUMBER)[1, 1, 0, 0] = value
    assert problem in fish.audit()


def test_a_stock_with_neither_place_nor_classes():
    port = stock(Variable("pool", "t", position=None), "t")
    pool = ContinuumStore(GRID, [port])
    pool.add(8, "came")
    pool.remove(0.25, "went")
    assert pool.summed(port) == pool.totals(port) == 6
    assert pool.audit() is None
    with pytest.raises(ContractError, match="not on the grid, so it cannot drift"):
        pool.drift(GRID.to_faces(0, 0), 1)
    with pytest.raises(ContractError, match="no stages to develop through"):
        pool.develop(1, 1, "went")
    with pytest.raises(ContractError, match="no size to grow or cut by"):
        pool.grow(1, EDGES, "growth")


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda fish: fish.add(1, "born"), "Pass carrying="),
        (
            lambda fish: fish.summed(NUMBER, (OTHER,)),
            "no such axis as 'other'. Its axes: age, size",
        ),
        (lambda fish: fish.remove(1, "died", at={OTHER: 0}), "no such axis as 'other'"),
        (
            lambda fish: fish.move_larger(1, EDGES, at={AGE: 0, SIZE: 3}, to={AGE: 1}),
            "Size decides the size class",
        ),
    ],
)
def test_misuse_is_explained(fish, misuse, message):
    with pytest.raises(ContractError, match=message):
        misuse(fish)


def test_diffusion_spreads_a_pulse_by_twice_the_diffusivity_times_the_time():
    grid = c.Grid.box((41, 41), "10 km", closed=True)

    @c.component
    class Dye:
        dye = c.stock(c.Variable("dye", "m-2"), "m-2")

        def start(self, now):
            now[self.dye] = np.pad([[1.0]], 20)

        def step(self, now):
            now.drift(self.dye, np.zeros(grid.face_shape), diffusivity=4e7)  # m2 d-1

    simulation = c.Model(grid, dye=Dye()).start()
    simulation.advance(days=5)
    dye = simulation.get("dye")
    assert dye.sum() == pytest.approx(1)
    for profile in (dye.sum(axis=0), dye.sum(axis=1)):
        assert profile @ (grid.x - grid.x[20]) ** 2 == pytest.approx(2 * 4e7 * 5)


@pytest.mark.parametrize(
    "loss", [0.25, np.arange(6).reshape(2, 3) / 5, np.reshape([0.5, 0, 1], (3, 1, 1, 1))]
)
def test_multiplying_by_a_loss_is_removing_it(fish, loss):
    before = {port: fish[port].copy() for port in fish._layers}
    fish.multiply(-loss, "died")
    for port, flow in zip(fish._layers, booked(fish, "died"), strict=True):
        assert_allclose(fish[port], before[port] * (1 - loss))
        assert flow == pytest.approx(-4 * (before[port] * loss).sum())


def test_multiplying_only_what_is_carried_leaves_the_numbers(fish):
    fish.multiply(0.1, "fattened", only=MASS)
    assert (fish.totals(NUMBER), fish.totals(MASS)) == pytest.approx((3 * SEA, 7.15 * SEA))
    assert fish.accounts[MASS].flows["fattened"] == pytest.approx(0.65 * SEA)


def test_changes_in_turn_each_act_on_what_the_last_has_left(fish):
    only_old = np.reshape([0, 0, -0.5], (3, 1, 1, 1))
    fish.multiply_in_turn({"starved": -0.2, "eaten": only_old, "born": np.ones(GRID.shape)})
    assert booked(fish, "starved") == pytest.approx([-0.6 * SEA, -1.3 * SEA])
    assert booked(fish, "eaten") == pytest.approx([-0.8 * SEA, -2 * SEA])
    assert fish.totals(NUMBER, (AGE,)) == pytest.approx([1.6 * SEA, 0, 1.6 * SEA])


def test_changes_in_turn_are_all_checked_before_any_is_made(fish):
    with pytest.raises(ContractError, match="do not fit"):
        fish.multiply_in_turn({"starved": -0.2, "eaten": np.ones(7)})
    fish.multiply_in_turn({})
    assert fish.totals(NUMBER) == 3 * SEA


def test_inserted_groups_carry_more_in_proportion_to_their_size():
    fat = carried(Variable("fat", "g m-2"), "g m-2", by=NUMBER)
    fish, groups = ContinuumStore(GRID, [NUMBER, MASS, fat]), np.ones((2, *GRID.shape))
    sizes = groups * np.reshape([0.5, 2.5], (2, 1, 1))
    fish.insert(groups, sizes, EDGES, "born", at={AGE: 0}, per_size={fat: 0.2})
    assert_allclose(fish.totals(fat, (SIZE,)) / SEA, [0.1, 0, 0.5, 0])
    assert fish.audit() is None
    with pytest.raises(ContractError, match="need their"):
        fish.insert(groups, sizes, EDGES, "born", at={AGE: 0})


@pytest.fixture
def ages():
    """A stock of 0.5 at each age."""
    ages = ContinuumStore(GRID, [port := stock(Variable("fish", "m-2"), "m-2", classes=(AGE,))])
    ages.add(0.5, "born")
    yield ages, port
    assert ages.audit() is None


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda fish, own: fish.add(own[:-1], "born", at={AGE: slice(1, None)}), [0.5, 1, 1]),
        (lambda fish, own: fish.remove(own[0], "died"), [0.25] * 3),
        (lambda fish, own: fish.multiply(own[0], "born"), [0.75] * 3),
        (lambda fish, own: fish.add(1, "born", at={AGE: slice(3, None)}), [0.5] * 3),
        (lambda fish, own: fish.remove(1, "died", at={AGE: slice(3, None)}), [0.5] * 3),
    ],
)
def test_a_change_may_be_given_by_the_stock_itself_or_for_no_class(ages, change, expected):
    fish, port = ages
    change(fish, fish[port])
    assert (fish.totals(port, [AGE]) / SEA).tolist() == expected
    assert round(fish.totals(port)) == SEA * sum(expected)


def test_an_edit_after_ageing_is_seen(ages):
    fish, port = ages
    editable = fish.edit(port)
    fish.age(AGE, "died old")
    editable[0] = GRID.wet
    fish.book(port, "born", SEA)
    assert (fish.totals(port, (AGE,)) / SEA).tolist() == [1, 0.5, 0.5]


def test_a_change_of_the_wrong_shape_is_named(ages):
    with pytest.raises(ContractError, match=r"values shaped \(3, 2, 3\), .* shaped \(2, 3\)"):
        ages[0].add(np.ones((3, 2, 3)), "born", at={AGE: 0})
