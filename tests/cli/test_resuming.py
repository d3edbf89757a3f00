"""An earlier release's run is finished as it began, whatever the coupling has become."""

import signal
import sys
from pathlib import Path

import attrs
import netCDF4
import pytest
from kits.toys import Grazer, Weather, Weed, meadow, number

from mallotus import components as c
from mallotus.coupler import Grid, MallotusWarning, component, parameter, state
from mallotus.coupler._declarations import catalogue
from mallotus.coupler._runs import running
from mallotus.coupler.io import stored_model

RUN = "run", "meadow", "--days", "40", "--out", "old", "--resume", "--no-report"


@attrs.frozen
class Table:
    values: tuple[int, ...]


@component
class Diary:
    table: Table
    scale: tuple[float, ...] = ()
    pages = state(number("pages"), "1")

    def step(self, now):
        now[self.pages] = now[self.pages] + sum(self.table.values) * sum(self.scale)


@component
class Archive:
    records: Table


@component
class Climate(Weather):
    trend: float = parameter(1, assumed=True)


def then():
    model = meadow(diary=Diary(table=Table((1, 2)), scale=(2.0,)))
    return model.set({"weed.sowing": 3}, source="Weed 1900").with_transport("upwind")


def interrupted(model, share=0.3, **options):
    def stop(date, done):
        if done > share:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        model.run(days=40, out="old", progress=stop, **options)


@pytest.fixture
def upgrade(monkeypatch):
    """Leave a model's run unfinished under an earlier release, and install another in its name."""

    def install(old, new, classes=(Diary, Grazer, Weather, Weed)):
        with monkeypatch.context() as earlier:
            earlier.setattr(running, "version", lambda _: "0.0.1")
            old.run(days=40, out="whole").close()
            interrupted(old)
        entries = {
            "mallotus.couplings": {"meadow": new if callable(new) else lambda: new},
            "mallotus.components": {cls.__name__: cls for cls in classes},
        }
        monkeypatch.setattr(
            catalogue,
            "gather",
            lambda group, _: catalogue.Catalogue(entries[group], {"meadow": "toys"}, ()),
        )

    return install


def is_as_if_unbroken():
    files = "results.nc", "annual.csv", "budget.csv"
    return all(Path("old", f).read_bytes() == Path("whole", f).read_bytes() for f in files)


@pytest.mark.parametrize(
    ("later", "said"),
    [
        (then().with_transport("second-order"), "the transport was upwind and is now second-order"),
        (then().replace(step="1 d"), "the step was 5 d and is now 1 d"),
        (then().replace(start="1990-01-01"), "the start was 2000-10-01 and is now 1990-01-01"),
        (then().replace(year_starts="01-01"), "the new year was 10-01"),
        (then().replace(lagged="weed.arrived"), "the lagging was []"),
        (then().replace(Grid.box((4, 6), "500 m")), "the grid was another"),
        (then().set({"weed.sowing": 1}), "weed.sowing was 3.0 and is now 1.0"),
        (then().swap(weather=Climate()), "weather was Weather and is now Climate"),
        (then().without("grazer"), "the role 'grazer' is gone"),
        (then().add(archive=Archive(records=Table(()))), "the role 'archive' is new"),
        (then().swap(diary=Archive(records=Table((1, 2)))), "diary was Diary and is now Archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_changed_default_is_undone_and_said(later, said, upgrade, mallotus):
    upgrade(then(), later)
    printed = mallotus(*RUN).out
    assert "Mallotus 0.0.1 began this run" in printed
    assert said in printed
    assert is_as_if_unbroken()


@pytest.mark.parametrize("part", [None, (slice(4, 30), slice(10, 40))], ids=["whole", "window"])
def test_a_projected_grid_is_made_again_at_its_old_size(part, upgrade, mallotus):
    grids = c.barents_grid(75), c.barents_grid(80)
    if part:
        grids = (c.barents_grid(size).window(*part, name="part") for size in (40, 80))
    upgrade(*map(then().replace, grids))
    mallotus(*RUN)
    assert is_as_if_unbroken()


def test_it_can_be_stopped_again_and_keeps_its_reasons(upgrade, mallotus):
    later = then().replace(step="1 d").set({"weed.sowing": 1})
    upgrade(then(), later)
    with pytest.warns(MallotusWarning, match="the step was 5 d"):
        model = stored_model("old", later)
    assert model.manifest == then().manifest
    interrupted(model, 0.6, resume=True)
    mallotus(*RUN)
    assert is_as_if_unbroken()


def test_the_same_options_hold_although_they_no_longer_fit_the_coupling(upgrade, mallotus):
    upgrade(then().without("grazer"), then().without("grazer", "weed").replace(step="1 d"))
    same = "--set", "weed.sowing=3", "--without", "grazer", "--swap", "weather=Weather"
    mallotus(*RUN, *same, "--step", "120 h", "--transport", "upwind")
    assert is_as_if_unbroken()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--set", "weed.sowing=2"), "weed.sowing was 3.0, and --set or --parameters gives 2.0"),
        (("--set", "weed.sowng=2"), "Did you mean 'weed.sowing'"),
        (("--step", "1 d"), "the step was 5 d, and --step gives 1 d"),
        (("--transport", "second-order"), "the transport was upwind, and --transport gives"),
        (("--without", "grazer"), "grazer was Grazer, and --without empties it"),
        (("--swap", "grazer=Weather"), "grazer was Grazer, and --swap gives Weather"),
        (("--seed", "1"), "seed was 0 and is now 1"),
        (("--start", "2001-01-01"), "start was 2000-10-01 and is now 2001-01-01"),
    ],
)
def test_a_contradiction_is_refused_by_name(options, message, upgrade, refused):
    upgrade(then(), then().replace(step="1 d").set({"weed.sowing": 2}))
    assert message in refused(*RUN, *options)


def test_another_resolution_is_refused(upgrade, refused):
    upgrade(then().replace(c.barents_grid(80)), then().replace(c.barents_grid(40)))
    assert "and --resolution gives Barents Sea: 44 x 46" in refused(*RUN, "--resolution", "40")


def test_another_preset_is_refused(upgrade, refused, mallotus):
    upgrade(then(), lambda number=1: then().set({"weed.sowing": number}))
    assert "weed.sowing was 3.0, and meadow:1 gives 1.0" in refused("run", "meadow:1", *RUN[2:])
    mallotus("run", "meadow:3", *RUN[2:])


@pytest.mark.parametrize(
    ("later", "message"),
    [
        (then().replace(name="lawn"), "It is meadow, not lawn"),
        (then().swap(diary=Diary(table=Table((5,)))), "diary.table held data that the model does"),
        (then().replace(c.barents_grid(80)), "cannot be made from this model's"),
    ],
    ids=["name", "data", "sea"],
)
def test_what_is_not_at_hand_is_named(later, message, upgrade, refused):
    upgrade(then(), later)
    assert message in refused(*RUN)


def test_a_stored_module_is_never_imported(upgrade, refused):
    upgrade(then(), then().without("grazer"), classes=())
    Path("garden.py").write_text("from kits.toys import Grazer")
    sys.path.append(str(Path.cwd()))
    with netCDF4.Dataset("old/results.nc", "a") as file:
        file.mallotus_model = file.mallotus_model.replace("kits.toys", "garden")
    assert "Its grazer was Grazer of garden, which is neither" in refused(*RUN)
    assert "garden" not in sys.modules


def test_a_damaged_description_gets_one_message(upgrade, refused):
    upgrade(then(), then())
    with netCDF4.Dataset("old/results.nc", "a") as file:
        file.mallotus_model = file.mallotus_model.replace('"roles"', '"moles"')
    assert "damaged" in refused(*RUN)


@pytest.mark.parametrize("options", [("--seed", "1"), ("--step", "1 d")])
def test_with_overwrite_another_run_is_replaced_by_todays_model(options, upgrade, mallotus):
    upgrade(then(), then().replace(step="1 d"))
    assert "began this run" not in mallotus(*RUN, *options, "--overwrite").out
    with netCDF4.Dataset("old/results.nc") as file:
        assert '"step": "1 d"' in file.mallotus_model


def test_a_run_of_this_release_must_be_the_same(mallotus, refused):
    command = "run", "pond.py", "--days", "2", "--out", "new", "--no-report", "--resume"
    mallotus(*command, "--step", "12 h")
    assert "the step was 12 h and is now 1 d" in refused(*command)
