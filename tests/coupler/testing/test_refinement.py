"""The kit finds what is stated in cells or steps, and lets honest first-order steps pass."""

import math

import numpy as np
import pytest
from kits.toys import HEAT, SEEDS, WEED

from mallotus import coupler as c
from mallotus.coupler.testing import check_component, small_sea
from mallotus.coupler.testing._bench import Bench

pytestmark = pytest.mark.filterwarnings("error::mallotus.coupler.MallotusWarning")

FLOW = c.Variable("flow", "m s-1", position="face", typical=0.1)
GROUND = c.Variable("ground", "1")
SWIM = c.Variable("swim", "m d-1", vector=True)
COUNT = c.Variable("count", "1", position=None)
WAITED = c.Trait("waited", "1")


def toy(**members):
    plain = {"__doc__": "A toy.", "__qualname__": "toy.<locals>.Toy", "weed": c.stock(WEED, "m-2")}
    return c.component(type("Toy", (), plain | members))


def sowing(rate, dying=0.0, **members):
    """New weed enters at the end of the step, so it skips that step's mortality."""

    def step(self, now):
        now.remove(self.weed, -math.expm1(-dying * now.days), flow="died")
        now.add(self.weed, rate(self, now) * now.days, flow="sown")

    return toy(step=step, **members)


def patch(self, now):
    now[self.weed] = np.exp(-((now.grid.distance_from(23, 71) / 80e3) ** 2))


def a_cell_a_day(self, now):
    now.drift(self.weed, np.zeros(now.grid.face_shape), swimming=(now.grid.dx, 0 * now.grid.dy))


def thinning(self, now):
    sparse = now[self.weed] * now.grid.area < 1e8
    now.remove(self.weed, sparse * -math.expm1(-0.01 * now.days), flow="thinned")


def every_seventh_step(self, now):
    now[self.count] = (now[self.count] + 1) % 7
    now.add(self.weed, float(now[self.count] == 0), flow="sown")


def a_seed(self, now):
    now.individuals(self.weed).add(1, "sown", position=[[3], [3]], traits={WAITED: 0})


def after_eight_steps(self, now):
    seeds = now.individuals(self.weed)
    seeds.set(WAITED, seeds.trait(WAITED) + 1)
    seeds.remove(seeds.trait(WAITED) == 8, "sprouted")


IN_CELLS = {
    "the mean of 'ground' by 0.5": toy(out=c.shows(GROUND, "1")(lambda _, now: now.grid.coastal)),
    "the flow 'sown' of 'weed' by 4 and then by 4": sowing(lambda _, now: 1e9 / now.grid.area),
    "the first hour's change in 'weed' by 0.5": toy(start=patch, step=a_cell_a_day),
    "the value of 'swim_answer_x' by 0.5":
        toy(out=c.answers(SWIM, "m d-1")(lambda _, now, fish: (fish.at(now.grid.dx), 0))),
    "the claim on 'seeds' by 4": toy(
        food=c.claims(SEEDS, "m-2"),
        claim=lambda self, now: now.claim(self.food, 1e5 * now.days / now.grid.area),
    ),
    "the amount of 'seeds' by 4": toy(
        out=c.sends(SEEDS, "m-2"),
        step=lambda self, now: now.send(self.out, now.days / now.grid.area),
    ),
}  # fmt: skip
IN_STEPS = [
    toy(count=c.writes(COUNT, "1", initial=0), step=every_seventh_step),
    toy(
        weed=c.individuals(WEED, "m-2", traits={WAITED: "1"}), start=a_seed, step=after_eight_steps
    ),
]
DOUBTFUL = {
    "takes the flow 'thinned' of 'weed' from .*per area": toy(start=patch, step=thinning),
    "move the flow 'sown' of 'weed' by -17%.*date rounded":  # 6 October to the 13th, as 10 days
        sowing(lambda _, now: 280 <= now.day_of_year < 287),
    "move .*the mean of 'weed' by -15%.*skip a step's mortality": sowing(lambda *_: 1, dying=0.1),
    "not checked in smaller cells.*lattice=": sowing(lambda *_: np.ones(small_sea().shape)),
}  # fmt: skip


@pytest.mark.parametrize("message", IN_CELLS)
def test_what_is_stated_in_cells_is_refused(message):
    with pytest.raises(c.ContractError, match=f"1 failure:\n- Halving the cell.*{message}"):
        check_component(IN_CELLS[message], days=40)


@pytest.mark.parametrize("flawed", IN_STEPS)
def test_what_is_counted_in_steps_is_refused(flawed):
    with pytest.raises(
        c.ContractError, match=r"1 failure:\n- 12 steps.*the flow.*counted in steps"
    ):
        check_component(flawed)


@pytest.mark.parametrize("message", DOUBTFUL)
def test_matters_of_degree_are_measured_and_warned_of(message):
    with pytest.warns(c.MallotusWarning, match=message):
        check_component(DOUBTFUL[message], days=60)


def test_an_honest_euler_step_passes_without_a_word():
    check_component(sowing(lambda self, now: now[self.heat], 0.01, heat=c.reads(HEAT, "K")))


def test_chance_is_not_taken_for_a_dependence():
    check_component(sowing(lambda _, now: now.random.exponential()), days=40)


def test_a_lattice_must_be_given_a_reason():
    for flawed in (*IN_CELLS.values(), IN_STEPS[1]):
        check_component(flawed, days=40, lattice="as in its paper")
    with pytest.raises(c.ParameterError, match=r"lattice is True\. Say in words why Toy"):
        check_component(toy(), lattice=True)


@pytest.mark.parametrize("shape", [(1, 1), (1, 3), (4, 3)])
def test_a_users_own_grid_and_maps_are_divided_too(shape):
    grid, flow = c.Grid.box(shape), c.reads(FLOW, "m d-1")
    sound = sowing(lambda self, now: now[self.heat], heat=c.reads(HEAT, "K"), flow=flow)
    inputs = {HEAT: np.arange(grid.wet.size).reshape(shape), FLOW: grid.to_faces(0.1, 0)}
    check_component(sound, grid=grid, inputs=inputs, days=10)


def test_the_divided_sea_has_the_same_area_and_a_current_with_no_divergence():
    seen, sea = [], small_sea()
    looker = toy(flow=c.reads(FLOW, "m s-1"), start=lambda self, now: seen.append(now[self.flow]))
    bench = Bench(looker(), sea, {}, None, parts=4)
    c.Model(bench.grid, **bench.roles(optional=True)).start().step()
    flux = seen[0] * bench.grid.face_length
    net = np.diff(flux[0, :-1], axis=1) + np.diff(flux[1, :, :-1], axis=0)
    assert abs(net).max() < 1e-12 * abs(flux).max()
    assert bench.grid.total(bench.grid.lat) == pytest.approx(sea.total(sea.lat))
