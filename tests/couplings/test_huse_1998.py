"""huse-1998 as a whole, and the sea that it gives its capelin."""

import math

import numpy as np
import pytest
from kits.component_rigs import start
from kits.hindcasts import write_tables

from mallotus import components as c
from mallotus.components import variables as v
from mallotus.coupler import DataError, Grid, held
from mallotus.coupler._model.loading import load_model
from mallotus.couplings import huse_1998, with_data

FEW = {"capelin.founders": 1500, "capelin.cap": 1600, "capelin.founder_mass": (10, 25)}


@pytest.mark.parametrize(
    ("date", "temperature", "factor"),
    [("2001-07-29", 4, 4), ("2001-07-29", 1, 10), ("2001-07-29", -1, 0), ("2001-11-02", 4, 0),
     ("2001-03-31", 1, math.exp(-0.5))],
)  # fmt: skip
def test_eqs_5_and_6(date, temperature, factor):
    plankton = c.SeasonalZooplankton(production=1e11)
    simulation = start(date=date, step="3 d", food=plankton, heat=held(v.TEMPERATURE, temperature))
    simulation.set("zooplankton", 2)
    simulation.step()
    left = 1.8 * (math.exp(-0.6) if "-11-" in date else 1)
    assert simulation.get("zooplankton").item() == pytest.approx(left + factor * 2.5e7 / 4e8)


@pytest.mark.parametrize(("date", "light"), [("2001-06-21", 1), ("2001-12-21", 0)])
def test_eq_8(date, light):
    sea = {"heat": held(v.TEMPERATURE, -1.5), "depth": held(v.BOTTOM_DEPTH, 150)}
    simulation = start(date=date, risk=c.PredationRisk(), cod=held(v.COD_FACTOR, 2), **sea)
    eaten = -math.expm1(-3 * simulation.get("predation_risk").item())
    assert eaten == pytest.approx(2 * (1.5 * light * math.exp(-0.5) / 50 + 0.02))


def test_years_are_drawn_from_a_series_or_a_spread_and_the_sea_hardens():
    years = c.YearlyDraws(stochastic=True, recruitment_series=[1, 3])
    model = start(Grid.box((1, 1)), step="400 d", years=years, training=c.BenignStart()).model
    simulation, drawn = model.start("2000-06-01"), []
    for year in range(2001, 2201):
        simulation.advance(f"{year}-06-01")
        drawn.append([simulation.get(n) for n in ("recruitment_factor", "cod_factor", "harshness")])
    recruitment, cod, harshness = np.transpose(drawn)
    assert set(recruitment) == {0.5, 1.5}
    assert (cod.mean(), cod.std()) == pytest.approx((1, 0.4), abs=0.08)
    assert harshness[[49, 99, 199]] == pytest.approx([0.9, 1, 1], abs=1e-4)


@pytest.mark.parametrize("series", [[1, -1], [0, 0], [1, math.nan], "cod.csv", 3])
def test_a_bad_series_is_refused(series):
    with pytest.raises(DataError, match="Give one number a year"):
        c.YearlyDraws(cod_series=series)


def test_a_data_folder_gives_both_series(tmp_path):
    folder = write_tables(tmp_path, {(1992, 0, 1): 3, (1991, 1, 2): 0, (1991, 1, 3): 0})
    years = with_data(huse_1998(), folder).components["years"]
    maturing = 35 * 16  # kt; 1991 has none, and so gives no year
    assert years.recruitment_series == pytest.approx([600e9 / maturing, 200e9 / maturing])
    cod = sum(900 / age**2 * age / 3 for age in range(3, 16))
    assert years.cod_series == pytest.approx([cod] * 32)
    assert years.stochastic


def test_the_lattice_and_the_switch():
    model = load_model("huse-1998")
    assert (model.grid.shape, model.step) == ((60, 60), 3 * 86_400)
    assert (
        model.set({"years.stochastic": "true"}).parameters == huse_1998(stochastic=True).parameters
    )
    assert model.parameters != huse_1998(stochastic=True).parameters


def test_budgets_close_and_a_resume_changes_no_bit():
    model = huse_1998(stochastic=True).set(FEW | {"years.recruitment_cv": 1, "years.cod_cv": 0.4})
    simulation, resumed = model.start(seed=1), model.start()
    simulation.advance("2001-08-01")
    resumed.restore(simulation.save())
    born = simulation.stock("capelin").ids.max()
    for each in (simulation, resumed):
        each.advance("2002-03-01")
    assert simulation.stock("capelin").ids.max() > born > 1500
    ours, theirs = simulation.save().arrays, resumed.save().arrays
    assert "stock/capelin/genomes" in ours
    assert all(ours[name].tobytes() == theirs[name].tobytes() for name in ours)
    for budget in simulation.budgets:
        terms = [budget.opening, *budget.flows.values(), -budget.closing]
        assert abs(math.fsum(terms)) < 1e-12 * max(map(abs, terms))


def test_extinction_ends_the_run_with_its_date():
    model = huse_1998().set(FEW | {"risk.background": 0.3, "capelin.fecundity": 0})
    results = model.run(years=200)
    assert results.attrs["mallotus_ended"].startswith("2001-0")
    assert results.attrs["mallotus_ended"].endswith("the stock died out")
    assert results.strategies.values[[0, -1]].tolist() == [1500, 0]
    masses, numbers = np.geomspace(10, 25, 1500), np.geomspace(1e7, 1e4, 1500)
    assert results.capelin_biomass_kt[0] == pytest.approx(masses @ numbers / 1e9)


def test_the_default_has_the_printed_constants_and_the_fit_is_a_preset():
    names = "capelin.larval_mortality", "zooplankton.production", "capelin.places_by_siblings"
    printed, fitted = (load_model(name).parameters for name in ("huse-1998", "huse-1998:fitted"))
    assert [printed[name] for name in names] == [0.1, 1e11, False]
    assert [fitted[name] for name in names] == [0.03, 5e12, True]


def test_adults_are_counted_apart_from_eggs_and_larvae():
    run = huse_1998().set(FEW).run(days=240)
    assert run.adult_strategies[0] == run.strategies[0] == 1500
    assert run.adult_strategies[-1] < run.strategies[-1]
    assert run.adult_biomass[-1] == pytest.approx(run.capelin_biomass_at_age[-1, :, 1:].sum())
