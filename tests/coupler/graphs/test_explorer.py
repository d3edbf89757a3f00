"""The questions that the graph answers, on a pond small enough to work out by hand."""

import pytest
from kits.pond import Algae, pond

from mallotus.coupler import ParameterError
from mallotus.coupler.graphs import Explorer


def test_links_tell_their_conversions():
    links = Explorer(pond()).links("algae").set_index(["variable", "reader"])
    assert links.conversion["warmth", "algae"] == "+273.15"
    assert links.conversion["algae", "grazers"] == "\N{MULTIPLICATION SIGN} 0.001"
    assert links.timing["dung", "algae"] == "lagged"
    assert list(Explorer(pond()).links("algae", variable=True).reader) == ["grazers", "census"]


def test_upstream_and_downstream_count_links_and_a_claim_acts_both_ways():
    explorer = Explorer(pond())
    assert explorer.upstream("census") == {"algae": 1, "grazers": 2, "sun": 2}
    assert explorer.downstream("sun") == {"algae": 1, "census": 2, "grazers": 2}
    assert explorer.upstream("sun") == explorer.downstream("census") == {}
    assert explorer.downstream("warmth") == explorer.downstream("sun")
    assert explorer.upstream("algae", variable=True) == {"algae": 1, "grazers": 1, "sun": 2}


def test_a_loop_says_where_it_is_broken():
    ((there, back),) = Explorer(pond()).loops
    assert (there.source, there.variables) == ("algae", {"algae": "claim"})
    assert back.variables == {"algae": "taken", "dung": "lagged"}
    assert back.breaks
    ((back, there),) = Explorer(pond().replace(lagged=())).loops  # the grazers now run first
    assert (back.source, back.breaks, there.breaks) == ("grazers", False, True)


def test_turns_hold_groups_and_sub_steps():
    assert Explorer(pond()).turns == [{"algae": 4, "grazers": 4}, {"census": 1}, {"sun": 1}]


def test_differences_name_values_roles_links_and_the_step():
    other = pond().swap(algae=Algae(rate=2)).without("census").replace(step="2 d")
    assert Explorer(pond(), against=other).differences == [
        ("the step", "1 d", "2 d"),
        ("algae.rate", "1", "2"),
        ("census", "Census", "\N{EM DASH}"),
        ("census reads algae from algae", "start of step, in g m-2", "\N{EM DASH}"),
    ]
    assert Explorer(pond(), against=pond()).differences == []


def test_results_answer_as_their_model_does():
    model = pond().set({"algae.rate": 3}, source="Pond 1901")
    stored = Explorer(model.run(days=1), against=model)
    assert stored.differences == []
    assert stored.loops == Explorer(model).loops
    assert stored.parameters("algae").source["rate"].startswith("Pond 1901; the default is")


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda x: x.upstream("grazer"), "Did you mean 'grazers'"),
        (lambda x: x.parameters("warmth"), "no role 'warmth'"),
        (lambda x: x.differences, "Give Explorer against="),
        (lambda x: x.save("graph.svg"), "End it in .html"),
        (lambda x: Explorer(pond().graph), "takes a Model or the results"),
    ],
)
def test_a_bad_question_gets_its_remedy(ask, message):
    with pytest.raises(ParameterError, match=message):
        ask(Explorer(pond()))
