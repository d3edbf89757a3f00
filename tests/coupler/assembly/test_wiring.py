import attrs
import pytest
from kits.toys import CELL, HEAT, LENGTH, SIZES, WEED, toy

from mallotus import coupler as c

SWIM = c.Variable("swim", "m s-1")


def writer(variable=HEAT, declare=c.state, **more):
    return toy(out=declare(variable, variable.units), **more)


def reader(variable=HEAT, units=None, declare=c.reads, **more):
    return toy(into=declare(variable, units or variable.units, **more))


def asker():
    fish = c.stock(WEED, "m-2")
    return toy(fish=fish, into=c.asks(SWIM, "m s-1", about=fish))


def predator(units):
    food = c.claims(WEED, "m-2")
    return toy(food=food, size=c.trait(LENGTH, units, of=food))


def rule(variable=SWIM, **more):
    return toy(out=c.answers(variable, "m s-1")(lambda *_: 0), **more)


def faults(**roles):
    with pytest.raises(c.WiringError) as caught:
        c.Model(CELL, **roles)
    return str(caught.value)


# fmt: off
CASES = {
    "no writer": (writer(attrs.evolve(HEAT, name="heats")), reader(),
        "b.into reads 'heat', which has no writer", "Add a component", "Did you mean 'heats'?"),
    "two writers": (writer(), writer(), "two writers, a.out and b.out", ".without('b')"),
    "units": (writer(), reader(units="m"), "b.into reads 'heat' in 'm'", "a.out", "like 'degC'"),
    "ambiguous": (writer(), reader(units="C"), "b.into", "write 'degC'"),
    "own units": (toy(out=c.state(HEAT, "m")), toy(), "a.out keeps 'heat' in 'm'", "like 'degC'"),
    "substance": (writer(WEED), reader(attrs.evolve(WEED, substance="carbon")),
        "b.into reads 'weed' as carbon, but a.out keeps it as individuals", "same Variable"),
    "position": (writer(), reader(attrs.evolve(HEAT, position="face")),
        "b.into reads 'heat' at cell faces, but a.out keeps it at cell centres", "same Variable"),
    "dimensions": (writer(), reader(attrs.evolve(HEAT, axes=(SIZES,))),
        "b.into reads 'heat' by length (3 classes, 5 to 15), but a.out keeps it by no classes"),
    "vector": (rule(attrs.evolve(SWIM, vector=True)), asker(),
        "b.into asks 'swim' as a scalar, but a.out answers it as a vector"),
    "verb": (writer(declare=c.sends), reader(), "a.out sends it", "b.into with receives(...)"),
    "initial": (writer(declare=c.writes), reader(lagged=True), "b.into", "a.out with initial="),
    "slow": (writer(declare=c.writes, every=2), reader(), "b.into", "a.out with initial="),
    "prey trait": (writer(WEED, c.stock), predator("cm"),
        "b.size needs the trait 'length', but a.out has only: no traits", "a default"),
    "trait units": (toy(out=c.stock(WEED, "m-2", classes=(SIZES,))), predator("g"),
        "b.size needs the trait 'length' in 'g'", "a.out in 'cm'"),
    "rule trait": (rule(size=c.trait(LENGTH, "cm")), asker(), "a.size needs", "b.into has only"),
    "axes": (writer(c.Variable("p", "1", axes=(SIZES,))),
        writer(c.Variable("q", "1", axes=(c.Axis(LENGTH, (1,)),))), "a.out and b.out", "one Axis"),
    "stock on faces": (writer(attrs.evolve(WEED, position="face"), c.stock), toy(),
        "a.out holds 'weed' at cell faces"),
    "coordinate": (writer(c.Variable("lat", "1")), toy(), "a.out", "the name of a coordinate"),
    "column": (writer(WEED), writer(c.Variable("grazed", "1")), "b.out", "a column of a.out"),
    "every": (writer(every=0.5), reader(), "a.every is 0.5. Give a whole number"),
    "longest step": (writer(longest_step="6 h"), toy(), "a.longest_step is '6 h'", "of days"),
}
# fmt: on


@pytest.mark.parametrize("case", CASES)
def test_each_fault_names_its_ends_and_remedy(case):
    a, b, *phrases = CASES[case]
    message = faults(a=a, b=b)
    for phrase in ("1 fault:", *phrases):
        assert phrase in message


def test_a_loop_is_printed_and_its_remedy_works():
    a = toy(into=c.reads(SWIM, "m s-1"), out=c.writes(HEAT, "K", initial=0))
    b = toy(into=c.reads(HEAT, "K"), out=c.writes(SWIM, "m s-1", initial=0))
    message = faults(a=a, b=b)
    assert "a.out -> b.into, b.out -> a.into" in message
    assert "lagged=['b.into']" in message
    assert c.Model(CELL, a=a, b=b, lagged=["b.into"]).schedule == ("b", "a")
    assert "Did you mean 'b.into'?" in faults(a=a, b=b, lagged="b.int")


def test_all_faults_come_at_once_before_anything_runs():
    started = []
    first = writer(start=lambda *_: started.append(True))
    assert "3 faults" in faults(a=first, b=writer(), c=reader(units="m"), d=reader(SWIM))
    assert not started


def test_a_component_may_answer_its_own_question():
    fish = c.stock(WEED, "m-2")
    both = rule(fish=fish, into=c.asks(SWIM, "m s-1", about=fish))
    assert c.Model(CELL, both=both).schedule == ("both",)


def test_an_input_falls_back_on_a_coarser_variable_and_the_graph_says_which():
    fine, coarse = c.Variable("fine", "degC"), c.Variable("coarse", "K")

    @c.component
    class Reader:
        heat = c.reads(fine, "degC", otherwise=coarse)

        @c.shows(c.Variable("felt", "degC"), "degC")
        def felt(self, now):
            return now[self.heat]

    model = c.Model(c.Grid.box((1, 1)), reader=Reader(), coarse=c.held(coarse, 283.15))
    assert model.start().get("felt") == pytest.approx(10)
    assert model.graph.edges["coarse", "reader", "heat"]["variable"] == "coarse"
    assert model.add(fine=c.held(fine, 3)).start().get("felt") == 3
    with pytest.raises(c.WiringError, match=r"reader\.heat reads 'fine', which has no writer"):
        model.without("coarse")
