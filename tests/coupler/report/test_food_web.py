import base64
import json
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
from kits.food_chains import SNAIL_MASS, WORMS, holder, pond, taking
from kits.reports import MARKUP, capelin_days, meadow
from kits.toys import toy

from mallotus.coupler import ParameterError, Variable
from mallotus.coupler.io import budget_table
from mallotus.coupler.report import food_web
from mallotus.coupler.report._figures import picture
from mallotus.coupler.report._plots.food_web import webs_of
from mallotus.coupler.report._plots.takings import takings_of
from mallotus.coupler.report._plots.trophic_layout import lay_out
from mallotus.coupler.report.drawing import NothingToPlotError


def taken(run, year):
    return {
        (each.prey.stock, each.taker.role, each.measure): each.amounts[year]
        for each in takings_of(run)
    }


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def test_amounts_are_by_mass_where_that_is_kept():
    run = pond(year_starts="01-01").run(days=376)
    for year, days in ((2000, 366), (2001, 10)):
        assert taken(run, year) == pytest.approx(
            {
                ("snails", "carp", "kt wet mass"): 0.2 * days,
                ("snails", "net", "kt wet mass"): 0.05 * days,
                ("worms", "carp", "individuals"): 1e6 * days,
            }
        )
    assert {"73.2", "18.3", "3.66\N{MULTIPLICATION SIGN}10⁸"} <= set(texts(food_web(run)))
    assert "2001-01-01 to 2001-01-11, part of a year" in texts(food_web(run, 2001))[0]
    with pytest.raises(ParameterError, match=r"year 2002\. Choose a year from 2000 to 2001\."):
        food_web(run, 2002)


def test_amounts_are_the_ledgers():
    rows = budget_table(capelin_days()).set_index(["year", "stock", "flow"]).amount[1982]
    found = taken(capelin_days(), 1982)
    assert found["capelin", "fleet", "kt wet mass"] == -rows["capelin_biomass", "landed"] > 0
    assert found["capelin", "cod", "kt wet mass"] == -rows["capelin_biomass", "eaten by cod"] > 0
    assert found["krill", "adults", "individuals"] == -rows["krill", "eaten by adults"] > 0


def test_roles_that_share_a_row_are_one_taker():
    found = taken(pond(trap=toy(**taking(SNAIL_MASS, 10, "landed"))).run(days=10), 2000)
    assert found["snails", "net and trap", "kt wet mass"] == pytest.approx(0.6)
    assert len(found) == 3


def test_other_substances_have_other_scales():
    peat = Variable("peat", "g m-2", substance="carbon")
    run = pond(bog=holder(peat), spade=toy(**taking(peat, 1))).run(days=10)
    arrows = webs_of({"a": run})["a"].arrows
    largest = {arrow.taking.measure: arrow.largest for arrow in arrows}
    assert largest == pytest.approx({"kt wet mass": 2, "kt carbon": 0.01, "individuals": 1e7})
    assert len({arrow.colour for arrow in arrows}) == 3


def test_older_results_say_what_they_cannot_show():
    run = pond().run(days=10)
    manifest = json.loads(run.attrs["mallotus_model"])
    for edge in manifest["graph"]["edges"]:
        del edge["flow"]
    run.attrs["mallotus_model"] = json.dumps(manifest)
    assert {taker for _, taker, _ in taken(run, 2000)} == {"carp"}
    assert "These older results do not say all that was taken by: net." in texts(food_web(run))


def test_a_model_with_no_claim():
    with pytest.raises(NothingToPlotError, match="needs a role that claims a stock"):
        food_web(meadow().run(days=1))


def test_users_text_stays_text():
    odd = Variable("odd", "g m-2", MARKUP, substance=MARKUP)
    run = pond(bog=holder(odd), spade=toy(**taking(odd, 1, MARKUP))).run(days=1)
    svg = base64.b64decode(picture(lambda: food_web(run)).address.partition(",")[2])
    assert {MARKUP, f"kt {MARKUP}"} <= set(ElementTree.XML(svg).itertext())


def test_a_cannibal_eats_from_its_own_box():
    run = pond(worms=holder(WORMS, **taking(WORMS, 2))).run(days=10)
    assert taken(run, 2000)["worms", "worms", "individuals"] == pytest.approx(2e7)


@pytest.mark.parametrize("seed", range(10))
def test_any_web_is_laid_out_with_nothing_covered(seed):
    random = np.random.default_rng(seed)
    links = [(n, int(other)) for n in range(8) for other in random.choice(8, 2, replace=False)]
    if is_ordered := seed % 2:
        links = [(min(link), max(link)) for link in links]
    boxes, routes, width, height = lay_out([90] * 8, links, 70)
    for a, b in combinations(boxes, 2):
        assert a.top != b.top or a.along(1) < b.left or b.along(1) < a.left
    for (x, y), (other_x, other_y) in combinations((route.label for route in routes), 2):
        assert y != other_y or abs(x - other_x) > 69.9
    for (prey, taker), route in zip(links, routes, strict=True):
        assert all(0 <= x <= width and 0 <= y <= height for x, y in route.curve)
        assert boxes[taker].left <= route.head[1][0] <= boxes[taker].along(1) + 1e-9
        assert not is_ordered or prey == taker or boxes[taker].top < boxes[prey].top
