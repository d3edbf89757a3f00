import re
import subprocess
import sys
from pathlib import Path

import bmi_tester
import cf_units
import numpy as np
import pytest

from mallotus.components import FixedQuota
from mallotus.coupler import (
    Axis,
    Grid,
    MallotusError,
    Model,
    Trait,
    Variable,
    component,
    reads,
    shows,
    state,
    stock,
)
from mallotus.coupler.bmi import ModelBmi
from mallotus.couplings import reed_balchen_1982

DAY = 86400.0
WARMTH, LIGHT, BAIT = Variable("warmth", "degC"), Variable("light", "1"), Variable("bait", "1")
FLOW = Variable("flow", "m s-1", position="face")
SEXES = Axis.named(Trait("sex", "1"), "she", "he")
SIZES = Axis(Trait("size", "cm"), (5, 10, 20))
SHORTCUT = 'model = "reed-balchen-1982"\nparameters.temperature.spin_up = 3\n'


@component
class Weather:
    @shows(WARMTH, "degC")
    def warmth(self, now):
        return 2.0

    @shows(LIGHT, "1")
    def light(self, now):
        return 1.0


@component
class Pond:
    """Frogs arrive at a rate of warmth times light, plus bait."""

    warmth, light, bait = reads(WARMTH, "degC"), reads(LIGHT, "1"), reads(BAIT, "1", default=0)
    frogs = stock(Variable("frogs", "m-2", substance="individuals"), "m-2")
    flow = state(FLOW, "m s-1")
    hunger = state(Variable("hunger", "1", axes=(SEXES, SIZES)), "1")
    depth = state(Variable("depth", "m", position=None), "cm", initial=150)

    def step(self, now):
        rate = now[self.warmth] * now[self.light] + now[self.bait]
        now.add(self.frogs, rate * now.days, flow="arrived")


POND = Model(Grid.box((2, 3), "1 km", wet=[[1, 1, 1], [1, 1, 0]]), weather=Weather(), pond=Pond())


def started(model=POND, **settings):
    bmi = ModelBmi(model, **settings)
    bmi.initialize()
    return bmi


def value(bmi, name):
    return bmi.get_value(name, np.empty(bmi.get_var_nbytes(name) // bmi.get_var_itemsize(name)))


def assert_same_bits(bmi, native, but=()):
    assert bmi.simulation.date == native.date
    for name in native.variables.keys() - but:
        assert bmi.simulation.get(name).tobytes() == native.get(name).tobytes(), name


@pytest.fixture(scope="module")
def capelin():
    return reed_balchen_1982().set({"temperature.spin_up": 3})


def test_a_bmi_run_equals_a_native_one(capelin, tmp_path):
    (tmp_path / "run.toml").write_text(
        f'{SHORTCUT}start = 1981-12-25\ndays = 10.25\nseed = 3\nstep = "12 h"\n'
        'without = ["mammals"]\nswap.quota = "FixedQuota"\n'
    )
    bmi = ModelBmi()
    bmi.initialize(str(tmp_path / "run.toml"))
    pointers = {name: bmi.get_value_ptr(name) for name in bmi.get_output_var_names()}
    while bmi.get_current_time() < bmi.get_end_time():
        bmi.update()

    model = capelin.without("mammals").swap(quota=FixedQuota()).replace(step="12 h")
    native = model.start("1981-12-25", seed=3)
    native.advance(days=10.25)
    assert_same_bits(bmi, native)
    assert bmi.simulation.budgets == native.budgets
    results = model.run(start="1981-12-25", days=10.25, seed=3)
    at_age = results.capelin_biomass_at_age[-1].values
    assert pointers["capelin_biomass_at_age"].tobytes() == at_age.tobytes()


def test_driven_by_the_sea_of_another_model_it_gives_that_models_fish(capelin):
    other = capelin.set({"ice.mean_radius": "500 km", "hydrodynamics.inflow_speed": 0.1})
    sea, fish = started(other), started(capelin, driven=["temperature", "ice", "current"])
    for name in ("copepods", "krill", "capelin", "capelin_biomass"):
        assert (value(fish, name) == value(sea, name)).all()
    for _ in range(5):
        for name in ("temperature", "ice", "current_x", "current_y"):
            fish.set_value(name, value(sea, name))
        sea.update()
        fish.update()
    assert_same_bits(fish, sea.simulation, but={"temperature", "ice"})  # these are a step behind
    undriven = capelin.start()
    undriven.advance(days=5)
    assert (value(fish, "capelin") != undriven.get("capelin").ravel()).any()


def test_set_value_drives_an_input():
    bmi = started(driven=["warmth", "light"])
    bmi.update()  # at the values that the weather started with
    bmi.set_value("warmth", np.arange(6.0))
    bmi.set_value_at_indices("bait", np.array([4]), np.array([10.0]))
    bmi.update_until(3.5 * DAY)
    assert bmi.get_current_time() == 3.5 * DAY
    assert value(bmi, "frogs")[:5] == pytest.approx(2 + 2.5 * np.array([0, 1, 2, 3, 14]))
    assert bmi.get_value_at_indices("frogs", np.empty(2), np.array([4, 0])).tolist() == [37, 2]


def test_a_driven_variable_can_start_from_a_given_value():
    bmi = started(driven={"warmth": "278.15 K", "light": 2, "bait": 1})
    bmi.update()
    assert value(bmi, "frogs")[0] == pytest.approx(11)


def test_driving_removes_no_predator(capelin):
    with pytest.raises(MallotusError, match="the role 'cod', which would then take no"):
        started(capelin, driven=["cod_density"])


def test_inputs_are_what_can_be_set():
    bmi = started()
    inputs = "bait", "depth", "flow_x", "flow_y", "frogs", "hunger_he", "hunger_she"
    assert bmi.get_input_var_names() == inputs
    assert set(bmi.get_output_var_names()) == {*inputs, "warmth", "light"} - {"bait"}
    assert (bmi.get_input_item_count(), bmi.get_output_item_count()) == (7, 8)


def test_a_pointer_stays_current_and_writes_through():
    bmi = started()
    frogs, bait = bmi.get_value_ptr("frogs"), bmi.get_value_ptr("bait")
    bmi.update()
    assert frogs[0] == 2
    bait[0], frogs[1] = 5, 100
    bmi.update()
    assert frogs[:3].tolist() == [9, 102, 4]
    bmi.set_value("frogs", np.zeros(6))
    assert not frogs.any()
    assert bmi.get_value_ptr("frogs") is frogs
    assert not bmi.get_value_ptr("warmth").flags.writeable
    frogs[0] = -1
    with pytest.raises(MallotusError, match="cannot be set below zero"):
        bmi.update()
    frogs[0] = 1
    bmi.update()
    assert frogs[0] == 8


def test_classes_and_faces_lie_on_grids_of_their_own():
    bmi = started()

    def coordinates(name):
        grid = bmi.get_var_grid(name)
        shape = bmi.get_grid_shape(grid, np.empty(bmi.get_grid_rank(grid), np.int32))
        assert bmi.get_grid_size(grid) == bmi.get_grid_node_count(grid) == value(bmi, name).size
        getters = zip((bmi.get_grid_x, bmi.get_grid_y, bmi.get_grid_z), shape[::-1], strict=False)
        return [get(grid, np.empty(count)).tolist() for get, count in getters]

    x, y = [500, 1500, 2500], [500, 1500]
    assert coordinates("hunger_he") == [x, y, [5, 10, 20]]
    assert coordinates("flow_x") == [[0, 1000, 2000, 3000], y]
    assert coordinates("flow_y") == [x, [0, 1000, 2000]]
    assert coordinates("depth") == []
    with pytest.raises(NotImplementedError, match="is rectilinear"):
        bmi.get_grid_spacing(bmi.get_var_grid("frogs"), np.empty(2))

    bmi.set_value("hunger_he", np.arange(18.0))
    bmi.set_value("flow_x", np.array([1, 2, 3, 4, 5, 6, np.nan, np.nan]))  # NaN beside the land
    bmi.set_value("depth", 2 * value(bmi, "depth"))
    hunger, flow = bmi.simulation.get("hunger"), bmi.simulation.get("flow")
    assert (hunger[0].max(), hunger[1, 2, 0, 1]) == (0, 13)
    assert flow[0].tolist() == [[1, 2, 3, 4], [5, 6, 0, 0], [0, 0, 0, 0]]
    assert not flow[1].any()
    assert bmi.simulation.get("depth", "cm") == 300


def test_udunits_reads_every_unit_as_we_do(capelin):
    bmi = started(capelin)
    units = {name: cf_units.Unit(bmi.get_var_units(name)) for name in bmi.get_output_var_names()}
    assert not any(unit.is_unknown() or unit.is_no_unit() for unit in units.values())
    assert cf_units.Unit(bmi.get_time_units()).convert(bmi.get_time_step(), "day") == 1
    in_cells = units["capelin_biomass"].convert(value(bmi, "capelin_biomass"), "kg m-2")
    at_age = units["capelin_biomass_at_age"].convert(value(bmi, "capelin_biomass_at_age"), "kg")
    assert at_age.sum() == pytest.approx(in_cells.sum() * 42e3**2)


def test_scripts_are_found_beside_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text(
        "from mallotus.components import IceArc\nfrom mallotus.coupler import Grid, Model\n"
        "model = Model(Grid.box((1, 1)), name='mine', ice=IceArc())"
    )
    (tmp_path / "run.toml").write_text('model = "mine.py"\nswap.ice = "mine.py:IceArc"')
    bmi = ModelBmi()
    bmi.initialize(tmp_path / "run.toml")
    assert (bmi.get_component_name(), bmi.get_end_time()) == ("Mallotus mine", 365 * DAY)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"model": None}, "name no model"),
        ({"yeras": 1}, "no BMI setting 'yeras'. Did you mean 'years'?"),
        ({"without": "pond"}, 'Write it as in without = ["fleet"]'),
        ({"swap": {"pond": 1}}, "The BMI setting swap cannot be"),
        ({"years": 1, "days": 1}, "either years or days"),
        ({"without": ["pond"], "swap": {"pond": "Krill"}}, "in both swap and without"),
        ({"driven": {"bait": [[1], []]}}, "The driven 'bait' cannot start at [[1], []]. Give a"),
        ({"driven": ["warmt"]}, "Did you mean 'warmth'?"),
        ({"driven": ["warmth"]}, "also gives 'light' to pond.light. Add 'light' to driven"),
    ],
)
def test_bad_settings_are_explained(settings, expected):
    with pytest.raises(MallotusError, match=re.escape(expected)):
        started(**settings)


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda b: b.set_value("warmth", np.ones(6)), 'add driven = ["warmth"]'),
        (lambda b: b.set_value("bait", np.ones(5)), "takes 6 values; got 5"),
        (lambda b: b.set_value("bait", np.ma.masked_all(6)), "holds a NaN"),
        (lambda b: b.set_value("flow_x", np.full(8, np.nan)), "holds a NaN"),
        (lambda b: b.set_value_at_indices("bait", [-1], [1]), "whole numbers from 0 to 5"),
        (lambda b: b.get_value("frogs", np.empty(6, int)), "must hold 6 values of float64"),
        (lambda b: b.get_var_units("flow"), "It comes in parts: flow_x, flow_y."),
        (lambda b: b.get_grid_rank(-1), "no grid -1"),
        (lambda b: b.get_grid_z(b.get_var_grid("frogs"), np.empty(1)), "rank 2, and so no z"),
        (lambda b: b.update_until(-5), "Give a time from 0 s on"),
        (lambda b: b.update_until(2 * DAY), "The run ends at 86400 s, on 2000-10-02"),
        (lambda b: (b.update(), b.update()), "Give more years or days"),
        (lambda b: (b.finalize(), b.update()), "Call initialize first"),
    ],
)
def test_bad_calls_are_explained(call, expected):
    with pytest.raises(MallotusError, match=re.escape(expected)):
        call(started(days=1))


@pytest.mark.exhaustive
def test_it_passes_bmi_tester(tmp_path, monkeypatch):
    (tmp_path / "run.toml").write_text(SHORTCUT + 'driven = ["ice", "current"]')
    # Without --confcutdir, whether pytest finds the tester's fixtures depends on the folders.
    home = Path(bmi_tester.__file__).parent
    options = f"-q -c pytest.ini --confcutdir={home} -p no:cacheprovider -p pytest_dependency"
    monkeypatch.setenv("PYTEST_ADDOPTS", f"{options} --assert=plain")
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # each stage would import them all
    (tmp_path / "pytest.ini").write_text("[pytest]")
    command = [sys.executable, "-m", "bmi_tester", "mallotus.coupler.bmi:ModelBmi"]
    command += ["--root-dir", ".", "--config-file", "run.toml"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(re.findall(r"\d+ passed", done.stdout)) == 4, done.stdout  # all of its stages


def test_a_constant_of_a_role_that_is_driven_away_keeps_its_value():
    bmi = started(reed_balchen_1982().set({"temperature.spin_up": 0}), driven=["current"])
    assert bmi.get_value_ptr("eddy_diffusivity") == pytest.approx(300)
