"""Sinking and mixing along a depth axis."""

import numpy as np
import pytest

from mallotus import coupler as m
from mallotus.coupler.report import fates, write_report
from mallotus.coupler.report._plots.classes import profiles, spectra
from mallotus.coupler.report._plots.results import NothingToPlotError
from mallotus.coupler.report._summary import annual

DEPTH = m.Axis.between(m.Trait("depth", "m"), [0, 2, 5, 10, 20, 40])
THICK = np.diff(DEPTH.edges)


def column(step, kind=m.stock, depth=DEPTH, **options):
    @m.component
    class Column:
        own = kind(m.Variable("tracer", "g m-2", axes=(depth,)), "g m-2")

        def start(self, now):
            now[self.own] = np.eye(len(depth))[0, :, None, None]

        def step(self, now):
            now.sink(self.own, depth, **options)

    return m.Model(m.Grid.box((1, 1), "1 m"), step=step, column=Column())


def profile(model, steps):
    simulation = model.start()
    for _ in range(steps):
        simulation.step()
    return simulation.get("tracer").ravel()


@pytest.mark.parametrize("speed", [0, 3e9, -3e9])
def test_any_step_gives_the_exact_balance_of_sinking_and_mixing(speed):
    found = profile(column("100 d", speed=speed, diffusivity=2e10), 3)
    exact = np.exp(speed * DEPTH.centres / 2e10) * THICK
    np.testing.assert_allclose(found, exact / exact.sum(), rtol=1e-10)


def test_mixing_spreads_a_patch_at_its_diffusivity():
    depth = m.Axis.between(m.Trait("depth", "cm"), np.arange(0, 6001, 50))
    found = profile(column("6 h", depth=depth, diffusivity=4), 20)
    assert found @ (depth.centres / 100) ** 2 == pytest.approx(2 * 4 * 5, rel=0.01)


def test_what_sinks_through_an_open_floor_is_a_flow():
    model = column("10 d", speed=[5, 5, 5, 5, 5], flow="sank")
    simulation = model.conserving("tracer", apart_from="sank").start()
    simulation.advance(days=300)
    assert simulation.budgets[0].lost("sank") == pytest.approx(1e-9)  # kt


def test_a_state_is_mixed_to_its_mean_by_thickness():
    np.testing.assert_allclose(profile(column("100 d", m.state, diffusivity=1e9), 2), 2 / 40)


def test_a_negative_diffusivity_is_refused():
    with pytest.raises(m.ContractError, match="diffusivity from 0"):
        profile(column("1 d", diffusivity=-1), 1)


def test_the_report_of_a_column_has_a_profile_calendar_years_and_no_map(tmp_path):
    model = column("30 d", speed=1, flow="sank").replace(start="2000-01-01", year_starts="01-01")
    with model.run(years=1, out=tmp_path / "r") as results:
        last = profiles(results).axes[0].lines[-1]
        np.testing.assert_allclose(last.get_xdata(), results.tracer[-1].squeeze())
        with pytest.raises(NothingToPlotError):
            spectra(results)
        assert results.budget_year.values[0] == 2001
        assert np.mean(fates(results).axes[0].get_xlim()) == 2000
        assert annual(results)["rows"][-1][0] == "2001 (flows of 2000)"
        np.testing.assert_allclose(results.tracer_total[-1], results.tracer[-1].sum(), rtol=1e-6)
    write_report([tmp_path / "r"], tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text()
    assert "Profiles by depth" in page
    assert 'id="maps"' not in page


def test_a_stock_by_size_is_drawn_as_a_spectrum():
    sizes = m.Axis(m.Trait("mass", "g"), (1, 10, 100))

    @m.component
    class Fish:
        own = m.stock(m.Variable("fish", "g", axes=(sizes,), position=None), "g")

        def start(self, now):
            now[self.own] = (5, 3, 1)

    axes = spectra(m.Model(m.Grid.box((1, 1)), fish=Fish()).run(days=1)).axes[0]
    assert (axes.get_xscale(), list(axes.lines[0].get_ydata())) == ("log", [5, 3, 1])
