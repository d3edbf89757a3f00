"""Half the step and half the cell, on toys whose dependence on them is known."""

import math

import attrs
import numpy as np
import pandas as pd
import pytest
from kits import early_end
from kits.toys import HEAT, SEA, meadow, number, toy

from mallotus.coupler import (
    Column,
    DataError,
    Grid,
    MallotusWarning,
    Model,
    ParameterError,
    Variable,
    held,
    reads,
    shows,
    stock,
)
from mallotus.coupler.experiments import Engine, _convergence, converge

FISH = number("fish", substance="individuals", columns=(Column("count", "1", "", of_value=float),))
EGGS = Variable("eggs", "m-2", substance="individuals")


def pond(step, **members):
    def start(self, now):
        now[self.fish] = 1000

    fish = toy(fish=stock(FISH, "1"), start=start, step=step, **members)
    return Model(SEA, step="73 d", start="2000-10-01", fish=fish)


def decay(self, now):
    now.remove(self.fish, now.days / 365, flow="died")


def study(model, **options):
    return converge(model, **{"engine": Engine(0), **options})


def rows(found, axis="step"):
    return found.table[found.table.halved == axis].set_index("name")


def gauge(show, **members):
    level = number("level", gaps=True, columns=(Column("level_now", "1", "", of_value=float),))
    return toy(level=shows(level, "1")(show), **members)


def test_euler_decay_moves_by_its_known_error():
    found = study(pond(decay), years=3, skip=1)
    old, new = 1000 * 0.8 ** np.array([10, 15]), 1000 * 0.9 ** np.array([20, 30])
    count = rows(found).loc["count"]
    assert (count.first_year, count.last_year, count.worst_year) == (2002, 2003, 2002)
    assert count["mean"] == pytest.approx(old.mean())
    assert count.change == pytest.approx(new.mean() / old.mean() - 1)
    assert count.worst_change == pytest.approx((new - old)[0] / old.mean())
    assert "The cell is not halved. model has no map" in " ".join(found.notes)
    assert set(found.table.halved) == {"step"}


def test_the_planted_flow_is_marked_and_not_a_negligible_one():
    def step(self, now):
        now.add(self.fish, 10 * now.days, flow="born")
        now.add(self.fish, 100 + now.days, flow="planted")
        now.add(self.fish, 1e-6, flow="negligible")
        if now.days < 50:
            now.add(self.fish, 1e-6, flow="new")

    flows = rows(study(pond(step), years=1)).query("kind == 'flow'")
    assert list(flows.index[flows.largest]) == ["planted"]
    assert flows.share["planted"] == pytest.approx(500 / (1000 + 3650 + 1365))
    assert flows.change["negligible"] == pytest.approx(1)
    assert (flows.change["new"], flows.note["new"]) == (math.inf, "zero unless halved")


def test_a_ground_one_cell_wide_halves_and_the_step_marks_nothing():
    def step(self, now):
        now.add(self.eggs, now.grid.coastal * now.days, flow="laid")

    shore = Grid.box((3, 2), "1 km", wet=[[0, 0], [1, 1], [1, 1]])
    found = study(Model(shore, spawners=toy(eggs=stock(EGGS, "m-2"), step=step)), days=4)
    assert rows(found, "cell").change["laid"] == pytest.approx(-0.5)
    assert not rows(found).largest.any()
    assert "shorter than a year" in found.notes[0]


def test_a_value_that_one_run_lacks_is_said():
    def show(self, now):
        return math.nan if now[self.fish] > 340 else 1.0  # after a year, 328 and 349

    model = pond(decay).add(gauge=gauge(show, fish=reads(FISH, "1")))
    level = rows(study(model, years=2)).loc["level_now"]
    assert (level.first_year, level.note) == (2002, "only one run has a value in 1 of 2 years")


def test_an_early_end_limits_the_years_and_is_said():
    with pytest.warns(MallotusWarning, match="ended early on 2001-11"):
        found = study(early_end.model, years=3)
    assert set(found.table.last_year) == {2001}
    assert found.table.note.str.contains("the <frogs> died out").all()


def test_a_failed_halving_is_said_and_tried_again(tmp_path):
    steps, broken = [], [True]

    def step(self, now):
        steps.append(now.days)
        if now.days < 50 and broken:
            raise ValueError("=too short")
        decay(self, now)

    model = pond(step)
    with pytest.warns(MallotusWarning, match="half the step failed: ValueError: =too short"):
        assert list(study(model, years=1, out=tmp_path).failures) == ["step"]
    written = pd.read_csv(tmp_path / "convergence.csv")
    assert written.change.isna().all()
    assert written.note.str.contains("too short").all()
    steps.clear(), broken.clear()
    assert not study(model, years=1, out=tmp_path, resume=True).failures
    assert set(steps) == {36.5}
    with pytest.raises(DataError, match="its period or seed differs"):
        study(model, years=2, out=tmp_path, resume=True)


def test_what_halving_leaves_alone_is_noted():
    notes = " ".join(study(meadow(step="8 d"), days=400).notes)
    assert "sub-steps of 2 d, which half the step does not shorten" in notes
    assert "grazer runs every 3 steps" in notes
    assert "The unfinished year 2002 is left out" in notes
    assert "3 s, rounded down" in study(pond(decay).replace(step="7 s"), days=0.001).notes[1]


def test_held_maps_are_divided():
    def show(self, now):
        along_x, along_y = now.grid.to_centres(now[self.wind])
        return now.grid.total(now[self.heat] + along_x + 3 * along_y)

    wind = Variable("wind", "m s-1", position="face", vector=True)
    model = Model(
        SEA,
        heat=held(HEAT, [[1, 2, 3], [4, 5, 6]]),
        wind=held(wind, np.arange(24).reshape(SEA.face_shape) ** 2),
        gauge=gauge(show, heat=reads(HEAT, "degC"), wind=reads(wind, "m s-1")),
    )
    assert rows(study(model, days=1), "cell").change["level_now"] == pytest.approx(0, abs=1e-12)


def test_another_setting_of_the_grids_shape_is_named():
    mask = attrs.field(default=np.ones(SEA.shape), eq=False)
    model = meadow().add(gauge=gauge(lambda self, now: now.grid.total(self.mask), mask=mask))
    with pytest.warns(MallotusWarning, match="half the cell failed"):
        found = study(model, days=5)
    assert "gauge.mask has the grid's shape" in " ".join(found.notes)
    assert rows(found).change.notna().any()


def test_it_needs_no_dask(monkeypatch):
    monkeypatch.setattr(_convergence, "find_spec", lambda name: None)
    steps = []
    converge(pond(lambda self, now: steps.append(now.days)), days=73)
    assert steps == [73, 36.5, 36.5]  # in this process


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (pond(decay), {"halve": "cel"}, "Did you mean 'cell'"),
        (pond(decay), {"halve": ()}, "Say what to halve"),
        (pond(decay), {"halve": "cell"}, "has no map"),
        (pond(decay), {"skip": 1}, "leaves none to compare"),
        (pond(decay), {"skip": -1}, "skip is -1"),
        (pond(decay).replace(step="1 s"), {}, "none is shorter"),
        (pond(lambda self, now: 1 / 0), {}, "fails as it is: ZeroDivisionError"),
    ],
)
def test_bad_input_is_refused(model, options, message):
    with pytest.raises(ParameterError, match=message):
        study(model, years=1, **options)
