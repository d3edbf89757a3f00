"""Fast claimants and their prey, which take their sub-steps together."""

import numpy as np
import pytest
from kits.component_rigs import flows
from kits.toys import CELL, SEA, SEEDS, WEED, bits, number, toy

from mallotus import coupler as c

GRAZERS = c.Variable("grazers", "m-2", substance="individuals")
FAST = 0.125


def weed(growth=0.3, **more):
    def start(self, now):
        now[self.weed] = 5

    def step(self, now):
        gain = growth * now[self.weed] * (1 - now[self.weed] / 10) * now.days
        now.add(self.weed, gain, flow="grown")

    return toy(weed=c.stock(WEED, "m-2"), start=start, step=step, **more)


def swarms():
    def start(self, now):
        now.individuals(self.weed).add(
            np.array([2.0, 3.0]), "placed", position=np.full((2, 2), 0.5)
        )

    return toy(weed=c.individuals(WEED, "m-2", traits={}), start=start)


def grazer(**more):
    def start(self, now):
        now[self.own] = 1

    def claim(self, now):
        now.claim(self.food, 0.1 * now.available(self.food) * now[self.own] * now.days)

    def step(self, now):
        now.add(self.own, 0.4 * now.received(self.food), flow="grown")

    ports = {"own": c.stock(GRAZERS, "m-2"), "food": c.claims(WEED, "m-2")}
    return toy(start=start, claim=claim, step=step, **ports, **more)


def eater(rate, meals=None, **more):
    def claim(self, now):
        now.claim(self.food, rate * now.days)

    def step(self, now):
        if meals is not None:
            meals.append(now.received(self.food).item())

    return toy(food=c.claims(WEED, "m-2"), claim=claim, step=step, **more)


def after(days, grid=CELL, step="2 d", threads=1, **roles):
    simulation = c.Model(grid, step=step, **roles).start(threads=threads)
    simulation.advance(days=days)
    return simulation


@pytest.mark.parametrize("prey", [weed, swarms])
def test_a_group_gives_what_it_would_in_a_model_of_its_own_step(prey):
    alone = after(10, step="3 h", weed=prey(), grazer=grazer())
    within = after(10, weed=prey(), grazer=grazer(longest_step=FAST))
    stale = after(10, weed=prey(), grazer=grazer())
    for name in ("weed", "grazers"):
        assert within.get(name) == pytest.approx(alone.get(name), rel=1e-12)
    assert stale.get("weed") != pytest.approx(alone.get("weed"), rel=0.02)


@pytest.mark.parametrize("prey", [weed, swarms])
def test_a_slow_claimant_is_served_through_the_step_and_told_the_sum(prey):
    meals = []
    alone = after(4, step="3 h", weed=prey(), grazer=grazer(), cod=eater(0.2))
    within = after(4, weed=prey(), grazer=grazer(longest_step=FAST), cod=eater(0.2, meals))
    assert within.get("weed") == pytest.approx(alone.get("weed"), rel=1e-12)
    assert meals == pytest.approx([0.4, 0.4])
    assert flows(within, "weed")["eaten by cod"] == pytest.approx(-0.8)


def test_fast_and_slow_claimants_share_a_shortage_alike():
    meals = []
    sea = after(2, weed=weed(0), fast=eater(30, longest_step=FAST), slow=eater(10, meals))
    assert sea.get("weed") == pytest.approx(0, abs=1e-12)
    assert meals == pytest.approx([5 / 4])


def test_an_amount_from_outside_arrives_evenly():
    parts = []
    sower = toy(out=c.sends(SEEDS, "m-2"), step=lambda self, now: now.send(self.out, 8))
    field = toy(
        weed=c.stock(WEED, "m-2"),
        seeds=c.receives(SEEDS, "m-2"),
        step=lambda self, now: parts.append(now[self.seeds].item()),
    )
    after(2, sower=sower, weed=field, cod=eater(1, longest_step=0.5))
    assert parts == [2] * 4


def test_a_role_that_stands_between_two_members_joins_them():
    first, second = number("first"), number("second")

    def passing_on(self, now):
        now[self.out] = now[self.given]

    prey = toy(
        weed=c.stock(WEED, "m-2"),
        out=c.writes(first, "1"),
        step=lambda self, now: now.__setitem__(self.out, 1),
    )
    between = toy(given=c.reads(first, "1"), out=c.writes(second, "1"), step=passing_on)
    cod = eater(1, longest_step=0.5, given=c.reads(second, "1"))
    graph = c.Model(CELL, weed=prey, between=between, cod=cod, apart=eater(1)).graph
    assert graph.nodes["cod"]["group"] == ["weed", "between", "cod"]
    assert graph.nodes["apart"]["group"] == []


def test_order_threads_and_a_restart_change_no_bit():
    roles = {"weed": weed(), "grazer": grazer(longest_step=0.3), "cod": eater(0.2, every=2)}
    straight = after(12, SEA, **roles)
    halfway = after(6, SEA, threads=2, **dict(reversed(roles.items())))
    resumed = straight.model.start()
    resumed.restore(halfway.save())
    resumed.advance(days=6)
    assert bits(resumed) == bits(straight)
    for budget in straight.budgets:
        assert budget.opening + sum(budget.flows.values()) == pytest.approx(budget.closing)


@pytest.mark.parametrize(("lagged", "days"), [(False, 0), (True, 2)])
def test_a_receiver_can_tell_how_late_an_amount_is(lagged, days):
    lags = []
    sower = toy(out=c.sends(SEEDS, "m-2"), step=lambda self, now: now.send(self.out, 8))
    field = toy(
        seeds=c.receives(SEEDS, "m-2", lagged=lagged),
        step=lambda self, now: lags.append(now.lag(self.seeds)),
    )
    after(4, sower=sower, field=field)
    assert lags[-1] == days


def test_a_step_ends_on_the_day_that_a_parameter_holds():
    days = []
    timed = toy(
        day=c.parameter(13.5, "d", assumed=True),
        __annotations__={"day": float},
        due=c.ends_step("day"),
        step=lambda self, now: days.append(now.day_of_year),
    )
    c.Model(CELL, step="5 d", timed=timed).start("2001-01-01").advance(days=20)
    assert days[:4] == [1, 6, 11, 13.5]
    with pytest.raises(c.ContractError, match="ends a step on 'day', which is none of"):
        toy(due=c.ends_step("day"))
