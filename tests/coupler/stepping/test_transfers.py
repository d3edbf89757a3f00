"""What passes between components: senders, shares, ratios, diets, and the audit of a sum."""

import pickle
import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mallotus import coupler as m
from mallotus.coupler.testing import check_component

pytestmark = pytest.mark.filterwarnings("error::mallotus.coupler.MallotusWarning")
U, BOX = "mmol m-2", m.Grid.box((1, 2), "1 km")
A, B, FLUX = (m.Variable(name, U, substance="nitrogen") for name in ("a", "b", "flux"))
SIZE = m.Trait("size", "g")
SIZES = m.Axis(SIZE, (1, 10), name="own_size")


@m.component
class Source:
    """Sends a share of what it loses."""

    passed: float = m.parameter(1, assumed=True)
    own, out = m.stock(A, U), m.sends(FLUX, U)

    def start(self, now):
        now[self.own] = 10

    def step(self, now):
        lost = now.remove(self.own, 0.1 * now.days, flow="lost")[self.own]
        now.send(self.out, self.passed * lost)


@m.component
class Sink:
    """Keeps a share of what it gets."""

    kept: float = m.parameter(1, assumed=True)
    weight: float = m.parameter(1, assumed=True)
    own, got = m.stock(B, "mol m-2"), m.receives(FLUX, "mol m-2", shared_by="weight")

    def step(self, now):
        now.add(self.own, self.kept * now[self.got], flow="got")


def after(model, days=5):
    simulation = model.start()
    simulation.advance(days=days)
    return simulation


@pytest.mark.parametrize("lagged", [(), "sink.got"])
def test_several_senders_and_sharing_receivers_conserve_the_sum(lagged):
    model = m.Model(
        BOX, lagged=lagged, start="2000-09-28", one=Source(), two=m.renamed(Source(), {A: "a2"}),
        sink=Sink(), other=m.renamed(Sink(weight=3), {B: "b2"}),
    ).conserving("a", "a2", "b", "b2")  # fmt: skip
    simulation, restored = after(model, 2), model.start()
    np.testing.assert_allclose(simulation.get("flux"), 2 * (10 - 8.1))
    restored.restore(simulation.save())
    for each in (simulation, restored):
        each.advance(days=3)  # across the turn of the year
        np.testing.assert_allclose(each.get("b2"), 0.75 * 20 * (1 - 0.9**5))
        np.testing.assert_allclose(each.get("b"), 0.25 * 20 * (1 - 0.9 ** (5 - bool(lagged))))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"sink.kept": 1.5}, r"sink \(Sink\) made 1000"),
        ({"one.passed": 0.5}, r"one \(Source\) lost"),
    ],
)
def test_a_leak_is_named_with_its_date(change, named):
    model = m.Model(BOX, one=Source(), sink=Sink()).conserving(A, B)
    leaking = pickle.loads(pickle.dumps(model.set(change).replace(step="1 d")))
    with pytest.raises(m.AuditError, match=rf"On 2000-10-01, the sum of a, b .*\n- {named}[^\n]*$"):
        after(leaking)
    leaking.run(days=1, audit=False)


def test_what_nobody_receives_is_told_once_and_the_audit_names_the_link():
    model = m.Model(BOX, one=Source(), sink=Sink()).conserving(A, B)
    with pytest.warns(m.MallotusWarning, match="one.out sends 'flux', which no role receives"):
        lossy = model.without("sink")
    with pytest.raises(m.AuditError, match=r"the link from one\.out to 0 receivers lost"):
        after(lossy.replace(step="2 d"))


def test_only_stocks_that_add_up_can_be_conserved():
    model = m.Model(BOX, one=Source(), sink=Sink(), prey=Prey())
    with pytest.raises(m.ParameterError, match="no stock 'flux'"):
        model.conserving("flux")
    with pytest.raises(m.ParameterError, match="cannot be added up"):
        model.conserving("a", "prey")


def test_a_link_converts_between_substances_by_a_declared_ratio():
    carbon = {"substance": "carbon", "ratios": {"nitrogen": "0.0125 mol g-1"}}

    @m.component
    class Carbon:
        own = m.stock(m.Variable("b", "g m-2", **carbon), "g m-2")
        got = m.receives(m.Variable("flux", "g m-2", **carbon), "g m-2")
        food = m.claims(m.Variable("a", "g m-2", **carbon), "g m-2")

        def claim(self, now):
            now.claim(self.food, 0.08)

        def step(self, now):
            now.add(self.own, now[self.got] + now.received(self.food), flow="got")

    simulation = after(m.Model(BOX, one=Source(), sink=Carbon()).conserving("a", "b"), 1)
    np.testing.assert_allclose(simulation.get("a"), (10 - 1) * 0.9)
    np.testing.assert_allclose(simulation.get("b"), 1.9 * 0.08)


PREY = m.Variable("prey", "g m-2")


@m.component
class Prey:
    """Two sizes."""

    amount: float = m.parameter(1, "g m-2", assumed=True)
    own = m.stock(PREY, "g m-2", classes=(m.Axis(SIZE, (0.5, 5)),))

    def start(self, now):
        now[self.own] = self.amount


@m.component
class Swarms:
    """The same as individuals."""

    own = m.individuals(m.Variable("more", "g m-2"), "g m-2", traits={SIZE: "g"})

    def start(self, now):
        swarms = now.individuals(self.own)
        position = swarms.centres(np.array([0, 0, 1, 1]))
        swarms.add(3e6, "placed", position=position, traits={SIZE: [0.5, 5, 0.5, 5]})


@m.component
class Predator:
    """Two sizes, which eat what is smaller."""

    appetite: float = m.parameter(0.4, "g m-2 d-1", assumed=True)
    own = m.stock(m.Variable("predator", "g m-2", axes=(SIZES,)), "g m-2")
    food = m.claims([PREY, m.Variable("more", "g m-2")], "g m-2", by=(SIZES,))
    size = m.trait(SIZE, "g", of=food)

    def claim(self, now):
        smaller = now.prey(self.food)[self.size] < SIZES.centres[:, None]
        now.claim(self.food, self.appetite * now.days, smaller)

    def step(self, now):
        now.add(self.own, now.received(self.food), flow="ate")


@pytest.mark.parametrize("more", [m.renamed(Prey(amount=3), {PREY: "more"}), Swarms()])
@pytest.mark.parametrize(
    ("appetite", "got", "left"),
    [(0.4, [0.4, 0.4], [0.85, 0.95]), (4, [4 * 2 / 3, 4 / 3 + 2], [0, 0.5])],
)
def test_each_class_of_a_predator_gets_what_it_really_took(more, appetite, got, left):
    model = m.Model(BOX, prey=Prey(), more=more, predator=Predator(appetite=appetite))
    simulation = after(model.conserving("prey", "more", "predator"), 1)
    np.testing.assert_allclose(simulation.get("predator")[:, 0, 0], got)
    np.testing.assert_allclose(simulation.stock("prey")[Prey.own][:, 0, 0], left, atol=1e-12)
    np.testing.assert_allclose(simulation.get("more"), 3 * sum(left))


def test_such_a_claim_is_spread_over_the_sub_steps_of_a_group():
    @m.component
    class Quick:
        longest_step = 0.25
        food = m.claims(PREY, "g m-2")

    model = m.Model(BOX, prey=Prey(), more=Swarms(), predator=Predator(), quick=Quick())
    simulation = after(model.conserving("prey", "more", "predator"), 1)
    np.testing.assert_allclose(simulation.get("predator"), 0.4)


def test_the_kit_takes_a_diet():
    check_component(Predator(appetite=0.001), days=10)


@pytest.fixture(scope="module")
def npzd():
    return runpy.run_path(str(Path(__file__).parents[3] / "examples" / "npzd_column.py"))


def test_the_water_column_follows_its_equations_and_keeps_its_nitrogen(npzd):
    light, thickness = np.exp(-0.05 * npzd["DEPTH"].centres), 5

    def rates(_, state):
        n, p, z, d = state = state.reshape(4, -1)
        uptake, grazing = light * n / (n + 5) * p, 0.4 * p / (p + 5) * z
        dead = 0.05 * p + 0.1 * z
        change = [
            0.05 * d - uptake,
            uptake - grazing - 0.05 * p,
            grazing - 0.1 * z,
            dead - 0.05 * d,
        ]
        flux = np.pad(-10 * np.diff(state) / thickness**2, ((0, 0), (1, 1)))
        flux[3, 1:-1] = 5 / thickness * (d[:-1] + (d[:-1] - d[1:]) / np.expm1(5 * thickness / 10))
        flux[3, -1] = 5 / thickness * d[-1]
        return (np.array(change) - np.diff(flux)).ravel()

    start = np.repeat([40, 0.5, 0.5, 0.5], 20)
    exact = solve_ivp(rates, (0, 10), start, rtol=1e-8).y[:, -1].reshape(4, -1)
    simulation = after(npzd["model"], 10)
    for name, profile in zip(npzd["NAMES"], exact, strict=False):
        error = abs(simulation.get(name).ravel() - profile).max() / profile.max()
        print(name, f"{error:.2%}")
        assert error < 0.02
    sank = sum(budget.lost("sank") for budget in simulation.budgets) * 1e3
    held = sum(simulation.get(name).sum() for name in npzd["NAMES"][:4])
    arrays = simulation.save().arrays
    waiting = sum(rows[:2].sum() for name, rows in arrays.items() if name.startswith("amounts/"))
    assert held + sank + waiting == pytest.approx(start.sum(), rel=1e-12)


def test_a_leak_in_the_water_column_is_named(npzd):
    @m.component
    class Leaky(npzd["Feeder"]):
        def step(self, now):
            super().step(now)
            now.add(self.own, 1e-4 * (now.date.day > 1), flow="gained")

    leaky = npzd["model"].swap(zoo=m.renamed(Leaky(), {"detritus": "zoo", "nitrate": "phyto"}))
    with pytest.raises(m.AuditError, match=r"On 2000-04-02, .*\n- zoo \(Leaky\) made 2e-06"):
        after(leaky)
