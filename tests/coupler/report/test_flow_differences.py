import pytest
from kits.food_chains import SNAIL_MASS, holder, pond, taking
from kits.toys import toy

from mallotus.coupler import Variable
from mallotus.coupler.report._flow_differences import flow_differences


def run(start="2000-01-01", days=731, **roles):
    return pond(start, year_starts="01-01", **roles).run(days=days)


def against(base, other, stock="snail_mass"):
    return flow_differences({"a": base, "b": other})[stock]["b"]


def test_flows_are_ranked_and_dated_and_add_up():
    def late(self, now):
        now.claim(self.prey, 500 * now.days * (now.date.year == 2001))

    net = toy(**taking(SNAIL_MASS, 40, "landed"))
    found = against(run(), run(net=net, otter=toy(**taking(SNAIL_MASS, 0) | {"claim": late})))
    otter, landed = found.flows
    assert (otter.name, otter.base, otter.since) == ("eaten by otter", None, 2001)
    assert otter.yearly == pytest.approx([0, -0.5 * 365])
    assert (landed.since, landed.first_change) == (2000, pytest.approx(-0.2))
    assert landed.yearly == pytest.approx([0.01 * 366, 0.01 * 365])
    assert found.closing.difference == pytest.approx(0.01 * 731 - 0.5 * 365, rel=1e-12)
    assert (found.opening.difference, found.alike) == (0, ["eaten by carp"])
    assert (found.measure, found.is_partial) == ("kt wet mass", False)


def test_only_years_with_the_same_dates_are_compared():
    found = against(run(), run("2000-12-22", days=400))
    assert (found.period, found.is_partial) == ("2001-01-01 to 2002-01-01", True)
    assert found.opening.difference == pytest.approx(0.25 * 356)  # not eaten before 22 December
    assert (found.flows, found.closing.difference) == ([], pytest.approx(0.25 * 356))
    assert "no such year has the same dates" in against(run(days=3), run(days=5))


def test_each_run_is_set_against_the_first_or_told_why_not():
    def weighed(substance):
        return run(days=1, bog=holder(Variable("peat", "g m-2", substance=substance)))

    runs = {"a": weighed("carbon"), "b": weighed("carbon"), "c": weighed("dry mass")}
    found = flow_differences(runs | {"d": run(days=1)})["peat"]
    assert (found["b"].flows, found["b"].closing.difference) == ([], 0)
    assert found["c"] == "The runs keep this stock in unlike units: kt carbon and kt dry mass."
    assert found["d"] == "d has no budget of this stock."
    assert flow_differences({"a": runs["a"]}) == {}
