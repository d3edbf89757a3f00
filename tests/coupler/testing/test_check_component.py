"""Each of the kit's checks fails on a component that is broken in just that way."""

import itertools
import math

import attrs
import numpy as np
import pytest
from kits.toys import HEAT, LENGTH, SEEDS, WEED, Grazer, Weather, Weed, number

from mallotus import coupler as c
from mallotus.coupler.testing import check_component, small_sea

FLOW = c.Variable("flow", "m s-1", position="face", typical=0.1)
TICKS = itertools.count()


def sow(rate):
    return lambda self, now: now.add(self.weed, rate(self, now), flow="sown")


def broken(**members):
    sound = {
        "__doc__": "A toy.",
        "__qualname__": "broken.<locals>.Toy",
        "weed": c.stock(WEED, "m-2"),
        "step": sow(lambda _, now: now.days),
    }
    return c.component(type("Toy", (), sound | members))


def on_land(self, now):
    weed = now.stock(self.weed)
    weed.edit(self.weed)[...] += now.days
    weed.book(self.weed, "sown", now.days * now.grid.area.sum())


def forgetful():
    memory = {}

    def rate(_, now):
        memory["days"] += now.days
        return memory["days"] * now.days

    return {"start": lambda *_: memory.update(days=0), "step": sow(rate)}


def setting(port, value):
    return {"out": port, "step": lambda self, now: now.__setitem__(self.out, value(self, now))}


# fmt: off
FLAWS = {
    "no docstring": {"__doc__": None},
    "'rate' has no units": {"rate": c.parameter(1, "", assumed=True)},
    "'rate' has no bounds": {"rate": c.parameter(1, bounds=(-math.inf, math.inf), assumed=True)},
    "'rate' names no source": {"rate": c.parameter(1, source=" ")},
    "'rate' is a bare number": {"rate": 0.3, "__annotations__": {"rate": float}},
    "'rates' is a bare number": {"rates": (1, 2)},
    "'seen' is a list": {"seen": attrs.field(factory=list)},
    "cannot be pickled": {"__qualname__": "Toy"},
    "sends 'seeds', but never did": {"out": c.sends(SEEDS, "m-2")},
    "writes 'heat', but never did": {"out": c.writes(HEAT, "K", initial=0)},
    "or did not write it": {"out": c.writes(HEAT, "K")},
    r"shaped \(2,\)": setting(c.state(HEAT, "K"), lambda *_: [1, 2]),
    "On 2000-12.* NaN":
        {"out": c.shows(HEAT, "K")(lambda _, now: [1, np.nan][now.date.month == 12])},
    "no flow explains": {"step": lambda self, now: now.stock(self.weed).edit(self.weed).fill(1)},
    "made 'weed' negative": {"step": sow(lambda _, now: -now.days)},
    "'weed' on land": {"step": on_land},
    "ZeroDivisionError.*on 2000-11-15": {"event": c.yearly("11-15")(lambda *_: 1 / 0)},
    "Two runs give different": {"step": sow(lambda _, now: (1e6 + next(TICKS)) * now.days)},
    "A save and restore changes": forgetful(),
    "Running it changed its last": {"start": lambda self, _: vars(self).update(last=1)},
    "thread count changes": {"step": sow(lambda _, now: now.threads * now.days)},
    "Halving the step changes the flow 'sown'": {"step": sow(lambda *_: 1)},
    "Halving the step changes the flow 'sown' of": {"step": sow(lambda *_: 1), "every": 3},
    "Halving the step changes the change in 'heat'":
        setting(c.state(HEAT, "K", initial=9), lambda self, now: 0.8 * now[self.out]),
    "Halving the step changes the value of 'heat'":
        setting(c.writes(HEAT, "K"), lambda _, now: now.days),
    "Halving the step changes the claim on 'seeds'":
        {"food": c.claims(SEEDS, "m-2"), "claim": lambda self, now: now.claim(self.food, 0.1)},
    "Without its optional inputs it stopped": {
        "size": c.reads(number("size"), "1", default=0),
        "step": sow(lambda self, now: now.days / float(now[self.size])),
    },
    "must return an x and a y part":
        {"out": c.answers(c.Variable("swim", "m s-1", vector=True), "m s-1")(lambda *_: 1)},
}
# fmt: on


@pytest.mark.parametrize("flaw", FLAWS)
def test_each_check_can_fail(flaw):
    with pytest.raises(c.ContractError, match=f"1 failure:\n- .*{flaw}"):
        check_component(broken(**FLAWS[flaw]), days=70)


@pytest.mark.filterwarnings("ignore:Grazer may depend")  # it empties its prey in every step
@pytest.mark.parametrize("sound", [broken(), Weather, Weed(sowing=1), Grazer])
def test_sound_components_pass(sound):
    check_component(sound)


def test_all_failures_come_in_one_error_and_from_any_season():
    flawed = broken(__doc__=None, rate=1, step=sow(lambda _, now: now.date.month == 9))
    with pytest.raises(c.ContractError, match="Toy breaks its contract; 3 failures"):
        check_component(flawed)


def test_inputs_replace_the_typical_values():
    seen = set()
    food = c.claims(SEEDS, "m-2")
    looker = broken(
        heat=c.reads(HEAT, "K"),
        food=food,
        size=c.trait(LENGTH, "mm", of=food),
        claim=lambda self, now: seen.update(now[self.heat].flat, now.prey(food)[self.size].flat),
    )
    check_component(looker, inputs={HEAT: 0, LENGTH: (3, 4)}, days=5)
    assert seen == {273.15, 30, 40}
    with pytest.raises(c.ParameterError, match="'flow', which is no Variable or Trait that Toy"):
        check_component(looker, inputs={FLOW: 0})


def test_the_stand_in_current_has_no_divergence():
    seen, grid = [], small_sea()
    check_component(
        broken(flow=c.reads(FLOW, "m s-1"), start=lambda self, now: seen.append(now[self.flow])),
        days=5,
    )
    flux = seen[0] * grid.face_length
    net = np.diff(flux[0, :-1], axis=1) + np.diff(flux[1, :, :-1], axis=0)
    assert abs(seen[0]).max() == pytest.approx(0.1)
    assert abs(net).max() < 1e-12 * abs(flux).max()
