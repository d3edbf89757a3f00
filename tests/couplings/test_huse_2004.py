"""The 2004 coupling: its presets, a coarse year, and its tables."""

from pathlib import Path

import numpy as np
import pytest

from mallotus import components as c
from mallotus.cli.app import main
from mallotus.cli.assembly import assemble
from mallotus.cli.options import ModelOptions
from mallotus.coupler import ParameterError
from mallotus.coupler._model.loading import load_model
from mallotus.coupler.io import budget_table, open_results
from mallotus.couplings import huse_2004, measures, reed_balchen_1982, with_data
from mallotus.couplings._huse_2004 import PRESETS

STOCK = Path(__file__).parents[3] / "shared" / "data" / "stock"
needs_data = pytest.mark.skipif(not STOCK.exists(), reason="the real data are not at hand")
FEW = {"adults.count": 1500, "cod.count": 500}


@pytest.fixture(scope="module")
def model():
    return huse_2004(resolution=80).set(FEW)


@pytest.fixture(scope="module")
def year(model):
    return model.run(years=1)


def test_the_components_default_to_the_papers_best_simulation(model):
    plain = model.swap(behaviour=c.TemperatureRules(), cod=c.CodIndividuals()).parameters
    assert {name: plain[name] for name in PRESETS[10]} == PRESETS[10]


def test_every_row_of_table_1_is_a_different_model():
    models = [huse_2004(n, resolution=80).parameters for n in range(1, 16)]
    assert len({tuple(each.values()) for each in models}) == 15
    seventh = [models[6][name] for name in PRESETS[7]]
    assert seventh == [225, 337.5, 1, 0.2, 3.5, 0, 180, 4, 202.5, 315, 0.05, 0.05, 1.5, 9]


def test_a_preset_is_named_after_a_colon():
    assert load_model("huse-2004:3").parameters["behaviour.winter_heading"] == 247.5


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("huse-2004:16", "no simulation 16. Choose one of 1-15"),
        ("huse-2004:best", "'best' cannot name a preset. Give its number, as in huse-2004:1"),
        ("reed-balchen-1982:2", "has no presets. Leave out ':2'"),
        ("barents-sea:40", "has no presets. Leave out ':40'"),
    ],
)
def test_a_wrong_preset_is_refused(name, message):
    with pytest.raises(ParameterError, match=message):
        load_model(name)


def test_fish_over_14_2_cm_are_mature_at_the_start_and_none_mature_later(year):
    numbers = year.capelin_number_at_age
    assert not numbers.sel(age=0).any()
    assert not numbers[0, 0].sel(length=slice(15, None)).any()
    assert not numbers[0, 1].sel(length=slice(None, 14)).any()
    assert (np.diff(numbers[:, 1].sum(["age", "length"])) <= 0).all()


def test_the_built_in_stock_has_the_surveys_mean_biomass(year):
    assert float(year.capelin_biomass_kt[0]) == pytest.approx(3244, rel=0.05)  # of 1990-95


def test_the_measures_agree_with_the_budget(year):
    flows = budget_table(year).query("stock == 'capelin_biomass'").set_index("flow").amount
    assert flows.drop("closing").sum() == pytest.approx(flows["closing"])
    assert measures.consumption_by_month(year).sum() == pytest.approx(-flows["eaten by cod"])
    assert flows["eaten by cod"] < 0
    assert 0.5 < measures.share_reaching_ground(year)[1991] < 1


def test_the_rules_steer_the_continuum_to_spawn_in_the_box():
    box = reed_balchen_1982().swap(behaviour=c.TemperatureRules())
    box = box.without("cod", "mammals", "fleet", "quota", "larvae")
    results = box.replace(step="2 d").run(days=200)
    flows = budget_table(results).query("stock == 'capelin_biomass'").set_index("flow").amount
    assert -flows["spawned"] > 0.5 * results.maturing_biomass_kt[0]


@needs_data
def test_a_data_folder_gives_capelin_cod_and_landings(model):
    driven, tables = with_data(model, STOCK), c.read_observations(STOCK)
    assert driven.components["cod"].assessment == tables.cod
    assert driven.components["cod"].count == 500
    results = driven.replace(step="5 d").run(start="1990-10-01", days=182)
    assert float(results.capelin_biomass_kt[0]) == pytest.approx(5838, rel=0.01)
    assert float(results.fleet_catch_taken[-1]) == pytest.approx(933, rel=0.01)


def test_a_survey_alone_brings_no_zero_group(tmp_path):
    table = tmp_path / "survey.csv"
    table.write_text("year,age,length (cm),number (billions),weight (g)\n1990,2,13.25,100,10\n")
    start = assemble("huse-2004", ModelOptions(survey=table)).components["initial_stock"]
    assert (start.survey.biomass(1990), start.zero_group) == (1000, 0)


@pytest.mark.parametrize("data", [[], pytest.param(["--data", str(STOCK)], marks=needs_data)])
def test_the_command_runs_it(tmp_path, data):
    options = ["--resolution", "80", "--days", "2", "--no-report", "--out", str(tmp_path / "out")]
    with pytest.raises(SystemExit) as stop:
        main(["run", "huse-2004:4", *options, *data])
    assert stop.value.code == 0
    with open_results(tmp_path / "out") as results:
        assert ("survey_biomass_kt" in results) == bool(data)
