"""What a component can do through `now`: rules, random numbers, and what the audit stops."""

import numpy as np
import pytest
from kits.toys import CELL, HEAT, LENGTH, SEA, SIZES, WEED, number, toy

from mallotus import coupler as c

SPEED = c.Variable("speed", "m s-1")
HUNGER, CONDITION = c.Trait("hunger", "1"), c.Trait("condition", "1")


def asked(**others):
    answers = []
    fish = c.stock(WEED, "m-2", classes=(SIZES,))
    asker = toy(
        fish=fish,
        speed=c.asks(SPEED, "cm s-1", about=fish, adding={HUNGER: "%"}, default=7),
        step=lambda self, now: answers.append(now.ask(self.speed, {HUNGER: 50})),
    )
    c.Model(CELL, asker=asker, **others).start().step()
    return answers[0].ravel()


def rule(method):
    return toy(
        length=c.trait(LENGTH, "m"),
        hunger=c.trait(HUNGER, "1"),
        condition=c.trait(CONDITION, "1", default=3),
        speed=c.answers(SPEED, "m s-1")(method),
    )


def test_a_rule_sees_traits_in_its_own_units():
    product = rule(
        lambda self, _, fish: fish[self.length] * fish[self.hunger] * fish[self.condition]
    )
    assert asked(rule=product) == pytest.approx([7.5, 15, 22.5])
    assert asked() == [7]


def test_a_nan_answer_is_blamed_on_the_rule():
    with pytest.raises(c.AuditError, match=r"rule \(Toy\) answered 'speed' with a NaN"):
        asked(rule=rule(lambda *_: np.nan))


def doing(action):
    def step(self, now):
        if now.date.day == 3:
            action(self, now)

    part = toy(
        weed=c.stock(WEED, "m-2"),
        heat=c.state(HEAT, "degC"),
        start=lambda self, now: now.add(self.weed, 1, flow="sown"),
        step=step,
    )
    return c.Model(SEA, culprit=part)


def leak(self, now):
    now.stock(self.weed).edit(self.weed)[...] *= 1 - 1e-9


@pytest.mark.parametrize(
    ("action", "problem"),
    [
        (leak, "changed 'weed' by -0.005 individuals that no flow explains"),
        (lambda self, now: now.remove(self.weed, 2, flow="died"), "made 'weed' negative"),
        (lambda self, now: now.add(self.weed, np.nan, flow="born"), "put a NaN .* into 'weed'"),
        (lambda self, now: now.__setitem__(self.heat, np.inf), "put a NaN .* into 'heat'"),
    ],
)
def test_the_audit_names_component_and_date(action, problem):
    with pytest.raises(c.AuditError, match=rf"On 2000-10-03, culprit \(Toy\) {problem}"):
        doing(action).start().advance(days=5)
    doing(action).start(audit=False).advance(days=5)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda self, now: now.__setitem__(self.weed, 1), "changes only by named flows"),
        (lambda self, now: now.__setitem__(self.heat, [1, 2]), r"is shaped \(2, 3\)"),
        (lambda self, now: now.send(self.heat, 1), "declared with sends"),
        (lambda self, now: now[HEAT], "one of the component's own ports"),
        (
            lambda self, now: now.add(self.weed, 1, flow="closing"),
            "other than 'opening' and 'closing'",
        ),
        (lambda self, now: now.add(self.weed, 1, flow=" "), "Give it a name"),
    ],
)
def test_misuse(action, message):
    with pytest.raises(c.ContractError, match=message):
        doing(action).start().advance(days=5)


def test_values_are_read_only():
    with pytest.raises(ValueError, match="read-only"):
        doing(lambda self, now: now[self.weed].fill(0)).start().advance(days=5)


def test_looking_at_shown_values_changes_nothing():
    def step(self, now):
        now[self.count] = now[self.count] + 1
        now[self.count] = now[self.outer]

    part = toy(
        count=c.state(number("count"), "1"),
        inner=c.shows(number("inner"), "1")(lambda self, now: now[self.count] * 2),
        outer=c.shows(number("outer"), "1")(lambda self, now: now[self.inner]),
        step=step,
    )
    for every in ("1 d", "3 d"):
        assert c.Model(CELL, part=part).run(days=3, output_every=every)["count"][-1] == 14


def draws(seed, role="a", draw=lambda now: now.random.random(), **others):
    seen = []
    part = toy(step=lambda _, now: seen.append(draw(now)), longest_step=0.5)
    c.Model(CELL, **{role: part}, **others).start(seed=seed).advance(days=2)
    return seen


def test_random_numbers_depend_on_seed_role_and_moment_alone():
    assert draws(1) == draws(1, _first=toy(step=lambda _, now: now.random.random(9)))
    assert len({*draws(1), *draws(2), *draws(1, "b")}) == 12


def test_an_individuals_draw_is_uniform_and_its_own():
    many = np.array(draws(1, draw=lambda now: now.uniform(np.arange(10_000))))
    assert (many[:, [77, 3]] == draws(1, draw=lambda now: now.uniform([77, 3]))).all()
    assert (many[:, 3] != draws(1, draw=lambda now: now.uniform(3, "other"))).all()
    assert abs(np.histogram(many, 10, (0, 1))[0] - 4000).max() < 4 * 60  # standard deviations
    assert abs(np.corrcoef(many)[0, 1]) < 0.04


def test_a_whole_initial_value_does_not_round_the_state():
    part = toy(
        heat=c.state(HEAT, "degC", initial=5),
        step=lambda self, now: now.__setitem__(self.heat, now[self.heat] + now.days / 4),
    )
    assert c.Model(CELL, part=part).run(days=2).heat[-1] == 5.5
