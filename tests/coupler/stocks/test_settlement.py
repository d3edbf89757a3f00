import numpy as np
import pytest
from hypothesis import given, strategies as st
from kits.toys import CELL, LENGTH, SEA, SIZES, WEED, WET_AREA, seeded, toy

from mallotus import coupler as c

MASS = c.Variable("mass", "g m-2", substance="wet mass")
amounts = st.one_of(st.just(0.0), st.floats(1e-3, 1e3))
triples = st.tuples(amounts, amounts, amounts)
shares = st.tuples(*[st.sampled_from([0, 0.25, 1])] * 3)


def by_size(values):
    return np.reshape(values, (3, 1, 1))


def prey(numbers):
    def start(self, now):
        now[self.fish] = by_size(numbers)
        now[self.mass] = by_size(numbers) * by_size([1, 8, 27])

    fish = c.stock(WEED, "m-2", classes=(SIZES,))
    return toy(fish=fish, mass=c.carried(MASS, "g m-2", by=fish), start=start)


def eater(wanted, selectivity=(1, 1, 1), meals=None, variable=WEED, units="m-2", **more):
    def claim(self, now):
        millimetres = now.prey(self.food)[self.size]
        now.claim(self.food, wanted, np.interp(millimetres, (50, 100, 150), selectivity))

    def step(self, now):
        if meals is not None:
            meals.append(now.received(self.food).max())

    food = c.claims(variable, units, optional=True)
    return toy(food=food, size=c.trait(LENGTH, "mm", of=food), claim=claim, step=step, **more)


def after_a_step(grid=CELL, **roles):
    simulation = c.Model(grid, **roles).start()
    simulation.step()
    return simulation


def left(simulation):
    stock = simulation.stock("weed")
    return stock[stock._layers[0]].ravel()


@seeded
@given(triples, st.lists(st.tuples(amounts, shares), min_size=1, max_size=4))
def test_prey_is_conserved_and_never_negative_in_any_order(numbers, demands):
    meals = [[] for _ in demands]
    eaters = {f"e{n}": eater(*demand, meals[n]) for n, demand in enumerate(demands)}
    simulation = after_a_step(prey=prey(numbers), **eaters)
    rest = left(simulation)
    assert rest.min() >= 0
    assert rest.sum() + np.sum(meals) == pytest.approx(sum(numbers), rel=1e-12)
    assert simulation.get("mass") == pytest.approx(rest @ [1, 8, 27])
    assert all(
        meal <= want * (1 + 1e-12) for (meal,), (want, _) in zip(meals, demands, strict=True)
    )
    again = after_a_step(**dict(reversed(eaters.items())), prey=prey(numbers))
    assert left(again).tobytes() == rest.tobytes()


@seeded
@given(st.lists(st.floats(1, 60), min_size=1, max_size=4))
def test_scarce_prey_is_shared_in_proportion(demands):
    meals = []
    after_a_step(
        prey=prey((10, 20, 30)), **{f"e{n}": eater(d, meals=meals) for n, d in enumerate(demands)}
    )
    assert meals == pytest.approx(np.array(demands) * min(1, 60 / sum(demands)))


def test_a_claim_is_first_cut_to_what_there_is():
    meals = []
    after_a_step(prey=prey((10, 20, 30)), a=eater(6000, meals=meals), b=eater(30, meals=meals))
    assert meals == pytest.approx([40, 20])


def test_selectivity_weights_the_classes():
    simulation = after_a_step(prey=prey((10, 20, 30)), cod=eater(4, (0, 0.5, 1)))
    assert left(simulation) == pytest.approx([10, 19, 27])


def test_a_claim_on_mass_takes_the_members_too():
    cod = eater(0.081, (0, 0, 1), variable=MASS, units="kg m-2")
    assert left(after_a_step(prey=prey((10, 20, 30)), cod=cod)) == pytest.approx([10, 20, 27])


def test_each_sub_step_has_its_own_claim_and_receipt():
    meals = []
    after_a_step(prey=prey((10, 20, 30)), cod=eater(8, meals=meals, longest_step=0.25))
    assert meals == pytest.approx([8] * 4)


def test_an_unmet_claim_is_reported_for_the_sea_alone():
    last = c.Model(SEA, prey=prey((10, 20, 30)), cod=eater(100)).run(days=1).isel(time=-1)
    assert last.cod_food_asked.item() == pytest.approx(100 * WET_AREA)
    assert last.cod_food_taken.item() == pytest.approx(60 * WET_AREA)


def test_optional_prey_may_be_absent():
    meals = []
    after_a_step(cod=eater(8, meals=meals))
    assert meals == [0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1,), "cod.food claims a negative"),
        ((np.nan,), "NaN amount"),
        ((1, (0, 1, 2)), "selectivity outside 0 to 1"),
        ((np.ones(7),), r"amount shaped \(7,\)"),
    ],
)
def test_bad_claims(arguments, message):
    with pytest.raises(c.ContractError, match=message):
        after_a_step(prey=prey((1, 1, 1)), cod=eater(*arguments))
