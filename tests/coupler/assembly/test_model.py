import pickle

import numpy as np
import pytest
from kits.toys import HEAT, SEA, Weather, Weed, bits, meadow, toy

from mallotus.components.variables import CURRENT, KRILL
from mallotus.coupler import (
    Grid,
    MallotusError,
    Model,
    Step,
    component,
    held,
    parameter,
    reads,
    stock,
)
from mallotus.coupler.testing import check_component


@component
class Krill:
    """One size class of krill that drifts and recruits at a steady rate."""

    recruitment: float = parameter(0.3, "m-2 d-1", source="Reed & Balchen 1982, 4.5")

    current = reads(CURRENT, "m d-1")
    density = stock(KRILL, "m-2")

    def step(self, now: Step) -> None:
        now.drift(self.density, now[self.current])
        now.add(self.density, self.recruitment * now.days, flow="recruitment")


def test_a_component_in_fifteen_lines():
    model = Model(Grid.box((3, 4), closed=True), flow=held(CURRENT, "5 cm s-1"), krill=Krill())
    last = model.run(days=10).krill[-1].values
    assert last.mean() == pytest.approx(3)
    assert last[-1, -1] > 3 > last[0, 0]
    check_component(Krill)


def test_alterations_return_new_models():
    model = meadow()
    assert model.set({"weed.sowing": "1 m-2 week-1"}).parameters["weed.sowing"] == pytest.approx(
        1 / 7
    )
    assert model.swap(weed=Weed(sowing=3)).parameters["weed.sowing"] == 3
    assert model.without("weather").graph.nodes["weed"]["absent"] == {"heat": "278 K"}
    assert model.without("weather").add(sun=Weather()).graph.has_edge("sun", "weed")
    assert model.replace(step="12 h").step == 43200
    assert model.replace(lagged="grazer.heat").without("grazer").lagged == set()
    assert repr(model) == repr(meadow())


def test_summary():
    assert repr(meadow(weed=Weed(sowing=3))).splitlines() == [
        "meadow, in steps of 5 d, on box: 2 x 3 cells of 1 km, 5 wet",
        "  grazer   Grazer()",
        "  weather  Weather()",
        "  weed     Weed(sowing=3.0)",
    ]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.swap(wed=Weed()), "meadow has no role 'wed'. Did you mean 'weed'"),
        (lambda m: m.without("cod"), "Choose from: grazer, weather, weed"),
        (lambda m: m.without("weed"), "grazer.food claims 'weed', which has no writer"),
        (lambda m: m.swap(weed=Weed), r"given a class. Write Weed\(\)"),
        (lambda m: m.swap(weed=3), "int is not a component"),
        (lambda m: m.add(weed=Weed()), "filled already. Use swap"),
        (lambda m: m.add(name=toy()), "'name' is an argument of Model"),
        (lambda m: m.set({"weed.sowin": 1}), "Did you mean 'weed.sowing'"),
        (lambda m: m.set({"weather.x": 1}), "has none"),
        (lambda m: m.set({"weed.sowing": 11}), "weed.sowing = 11 m-2 d-1 is out of range"),
        (lambda m: m.replace(step=1), "The step 1 has no units"),
        (lambda m: m.replace(start="1 Oct"), "is not a date"),
        (lambda m: m.replace(year_starts="02-29"), "not a day of every year"),
        (lambda m: Model(SEA), "needs components"),
    ],
)
def test_bad_alterations(change, message):
    with pytest.raises(MallotusError, match=message):
        change(meadow())


def test_a_pickled_model_runs_the_same():
    model = meadow(weather=held(HEAT, np.arange(3) + 275, "K"), start="1999-12-20")
    first, second = model.start(), pickle.loads(pickle.dumps(model)).start()
    first.advance(days=40)
    second.advance(days=40)
    assert bits(first) == bits(second)
