"""Super-individuals: how they move, regroup, and answer to claims and the audit."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from mallotus import coupler as c
from mallotus.coupler._stocks.amounts import LEFT
from mallotus.coupler._stocks.store import PopulationStore

AGE, SIZE = c.Trait("age", "yr"), c.Trait("size", "cm")
FISH, FLESH = c.Variable("fish", "m-2"), c.Variable("flesh", "g m-2")
NUMBER = c.individuals(FISH, "m-2", traits={AGE: "yr", SIZE: "mm"})
MASS = c.carried(FLESH, "g m-2", by=NUMBER)
BOX = c.Grid.box((6, 8), 10)
seeds = settings(derandomize=True, deadline=None, max_examples=25)


def shoal(position, number=1.0, mass=2.0, age=0, size=100, grid=BOX, threads=1):
    fish = PopulationStore(grid, [NUMBER, MASS], threads)
    fish.add(
        number,
        "born",
        position=position,
        carrying={MASS: np.multiply(number, mass)},
        traits={AGE: age, SIZE: size},
    )
    return fish


def crowd(random, count, grid=BOX):
    row, column = np.divmod(random.choice(np.flatnonzero(grid.wet), count), grid.shape[1])
    position = np.stack([column, row]) + random.random((2, count))
    return shoal(
        position,
        random.lognormal(10, 2, count),
        random.uniform(1, 9, count),
        random.integers(3, size=count),
        random.uniform(50, 150, count),
        grid,
    )


def test_individuals_move_by_the_current_plus_their_swimming():
    fish = shoal([[0.5, 1.25], [0.5, 4.0]])
    fish.drift(BOX.to_faces(2, 0), 10, swimming=([1, 3], [1, -2]))
    assert_allclose(fish.position, [[3.5, 6.25], [1.5, 2.0]])


def test_a_circling_current_brings_them_round():
    grid = c.Grid.box((41, 41), 1, closed=True)
    x, y = np.meshgrid(grid.x - 20.5, grid.y - 20.5)
    fish = shoal([[30.5], [20.5]], grid=grid)
    for _ in range(500):
        fish.drift(grid.to_faces(-y, x), np.pi / 2 / 500)
    assert_allclose(fish.position[:, 0], [20.5, 30.5], atol=0.06)


@seeds
@given(st.integers(0, 2**32))
def test_no_fish_lands_or_passes_a_diagonal_wall_however_fast(seed):
    random = np.random.default_rng(seed)
    row, column = np.indices((9, 9))
    grid = c.Grid.box((9, 9), 1, wet=row != column, closed=True)
    fish = crowd(random, 200, grid)
    side = fish.at(row > column)
    for _ in range(5):
        fish.drift(random.normal(0, 3, grid.face_shape), 1, random.normal(0, 20, (2, 200)))
        assert fish.at(grid.wet).all()
        assert_array_equal(fish.at(row > column), side)


def test_those_that_leave_the_grid_are_booked_and_dropped():
    fish = shoal([[7.5, 2.5], [1, 1]], number=[3, 4])
    fish.drift(BOX.to_faces(1, 0), 10)
    assert fish.audit() is None
    assert [account.flows[LEFT] for account in fish.accounts.values()] == [-3, -6]
    assert fish.ids.tolist() == [1]


def test_splitting_is_the_papers_halving_of_the_most_abundant():
    numbers = [1000.0, 300.0, 70.0]
    fish = shoal(np.ones((2, 3)), number=numbers)
    fish.split(23)
    while len(numbers) < 23:
        numbers.sort()
        numbers += [numbers.pop() / 2] * 2
    assert sorted(fish[NUMBER]) == sorted(numbers)
    assert len(set(fish.ids)) == 23
    assert_array_equal(fish.each(MASS), 2)


@seeds
@given(st.integers(0, 2**32), st.integers(3, 150))
def test_merging_bounds_the_count_and_keeps_numbers_mass_and_mean_size_at_age(seed, count):
    fish, ages = crowd(np.random.default_rng(seed), 300), (c.Axis(AGE, range(3)),)

    def sums():
        amounts = fish[NUMBER], fish[MASS], fish[NUMBER] * fish.trait(SIZE)
        return [fish.counted(amount, ages) for amount in amounts]

    before = sums()
    fish.merge(count, alike=[AGE], size=SIZE, like_a_cell=5)
    assert len(fish) == count
    assert_allclose(sums(), before, rtol=1e-12)
    assert fish.audit() is None


def test_merging_joins_the_nearest_first():
    fish = shoal(
        [[0.5, 0.6, 7.5, 0.55], [0.5, 0.5, 5.5, 0.5]], number=[1, 2, 1, 1], age=[0, 0, 0, 1]
    )
    fish.merge(3, alike=[AGE], size=SIZE, like_a_cell=5)
    assert (fish.ids.tolist(), fish[NUMBER].tolist()) == ([1, 2, 3], [3, 1, 1])


def test_maps_by_class_convert_the_units_of_the_trait():
    fish = shoal([[0.5, 0.7, 3.5], [1.5, 1.5, 0.5]], number=[100, 300, 500], size=[95, 105, 900])
    maps = fish.summed(NUMBER, (c.Axis.between(SIZE, [0, 10, 20]),))
    assert (maps[0, 1, 0], maps[1, 1, 0], maps[1, 0, 3], maps.sum()) == (1, 3, 5, 9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: shoal([[8.0], [1]]), "on land or off the grid"),
        (lambda: shoal([[0.5], [0.5]], grid=c.Grid.box((1, 2), wet=[0, 1])), "on land"),
        (lambda: shoal([[1], [1]]).add(1, "born", position=[[1], [1]]), "lack .*age, size"),
        (lambda: shoal([[1], [1]]).trait(c.Trait("sex", "1")), "no trait 'sex'. Its traits: age"),
    ],
)
def test_misuse_is_named(change, message):
    with pytest.raises(c.ContractError, match=message):
        change()


@c.component
class Swarm:
    number = c.individuals(FISH, "m-2", traits={SIZE: "cm"})
    mass = c.carried(FLESH, "g m-2", by=number)

    def start(self, now):
        now.individuals(self.number).add(
            [100, 300],
            "born",
            position=[[0.5, 0.5]] * 2,
            carrying={self.mass: [100, 1500]},
            traits={SIZE: [5, 15]},
        )


@c.component
class Classes:
    number = c.stock(FISH, "m-2", classes=(c.Axis(SIZE, [5, 15]),))
    mass = c.carried(FLESH, "g m-2", by=number)

    def start(self, now):
        now[self.number], now[self.mass] = [[[1]], [[3]]], [[[1]], [[15]]]


@c.component
class Hunter:
    appetite: float = c.parameter(1, "g m-2", assumed=True)
    smallest: float = c.parameter(0, "mm", assumed=True)
    prey = c.claims(FLESH, "g m-2")
    size = c.trait(SIZE, "mm", of=prey)

    def claim(self, now):
        now.claim(self.prey, self.appetite, now.prey(self.prey)[self.size] >= self.smallest)


@pytest.mark.parametrize("appetite", [1, 9, 1000])
def test_individuals_honour_claims_as_a_continuum_does(appetite):
    hunters = {"seal": Hunter(appetite=appetite), "boat": Hunter(appetite=8, smallest=100)}
    budgets = []
    for prey in (Swarm(), Classes()):
        simulation = c.Model(c.Grid.box((1, 1), 10), prey=prey, **hunters).start()
        simulation.set("flesh", 32)
        simulation.step()
        budgets.append([dict(b.flows, left=b.closing) for b in simulation.budgets])
    for ours, theirs in zip(*budgets, strict=True):
        assert ours == pytest.approx(theirs)


def test_a_trait_that_the_individuals_lack_is_a_wiring_fault():
    @c.component
    class Picky:
        prey = c.claims(FLESH, "g m-2")
        age = c.trait(AGE, "yr", of=prey)

    with pytest.raises(
        c.WiringError, match=r"needs the trait 'age', but prey\.mass has only: size"
    ):
        c.Model(BOX, prey=Swarm(), picky=Picky())


def test_the_audit_finds_a_nan_in_a_trait():
    @c.component
    class Faulty(Swarm):
        def step(self, now):
            now.individuals(self.number).set(SIZE, np.nan)

    with pytest.raises(c.AuditError, match=r"prey \(Faulty\) put a NaN"):
        c.Model(BOX, prey=Faulty()).start().step()
