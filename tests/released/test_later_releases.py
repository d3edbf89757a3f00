"""A stored run, resumed with a component as a later release might have it."""

import signal

import attrs
import numpy as np
import pytest
from kits.toys import CELL, LENGTH, number

from mallotus.coupler import (
    Axis,
    Column,
    DataError,
    Model,
    component,
    parameter,
    reads,
    receives,
    shows,
    state,
    stock,
    writes,
)
from mallotus.coupler.experiments import Engine, ensemble

SHELTER, FROGS = number("shelter"), number("frogs", substance="individuals")
NOISE = number("noise", columns=(Column("loudest", "1", "noise", of_value=float),))


def pond(about="newcomers", **additions):
    def step(self, now):
        now.add(self.frogs, self.arrival * now[self.shelter] * now.days, flow="arrived")
        if hasattr(self, "calls"):
            now[self.calls] = 1

    members = {
        "__doc__": f"Frogs: {about}.",
        "arrival": parameter(2, "d-1", about, source=about),
        "shelter": reads(SHELTER, "1", default=1),
        "frogs": stock(FROGS, "1"),
        "step": step,
    }
    return Model(CELL, step="100 d", frogs=component(type("Frogs", (), members | additions))())


def resumed(later, folder):
    def stop(date, share):
        if share > 0.6:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        pond().run(years=2, out=folder, progress=stop)
    return later.run(years=2, out=folder, resume=True)


@pytest.mark.parametrize(
    "later",
    [
        pond("other words"),
        pond(hunger=parameter(0.1, "d-1", assumed=True)),
        pond(colour=attrs.field(default="green"), spots=attrs.field(factory=dict)),
        pond(rain=reads(number("rain"), "1", default=0)),
        pond(cover=reads(SHELTER, "%", default=30)),
        pond(spawn=receives(number("spawn"), "1", optional=True)),
        pond(noise=shows(NOISE, "1")(lambda self, now: 1.0)),
        pond(calls=writes(NOISE, "1")),
    ],
    ids=["words", "parameter", "settings", "input", "second reader", "amount", "shown", "written"],
)
def test_a_compatible_addition_resumes(later, tmp_path):
    with resumed(later, tmp_path) as results:
        assert results.frogs[-1] == pytest.approx(2 * 730)
        assert "noise" not in results


@pytest.mark.parametrize(
    ("later", "message"),
    [
        (
            pond(hunger=parameter(0.1, "d-1", assumed=True)).set({"frogs.hunger": 0.2}),
            "frogs.hunger was 0.1 and is now 0.2",
        ),
        (pond(arrival=parameter(3, "d-1", assumed=True)), "frogs.arrival was 2.0 and is now 3.0"),
        (pond(mood=state(number("mood"), "1")), r"frogs has other ports \(mood\)"),
        (pond(shelter=reads(SHELTER, "%", default=1)), r"frogs has other ports \(shelter\)"),
        (pond(frogs=stock(FROGS, "1", classes=(Axis(LENGTH, (1, 2)),))), "in other classes"),
    ],
)
def test_any_other_difference_is_refused_by_name(later, message, tmp_path):
    with pytest.raises(DataError, match=message):
        resumed(later, tmp_path)


def test_an_ensemble_over_components_resumes_likewise(tmp_path):
    def run(model, **options):
        vary = {"frogs": [model.components["frogs"]]}
        return ensemble(model, vary, days=10, engine=Engine(0), out=tmp_path, **options)

    run(pond()).close()
    with run(pond("other words", hunger=parameter(1, assumed=True)), resume=True) as results:
        np.testing.assert_allclose(results.frogs.isel(time=-1), [20])
