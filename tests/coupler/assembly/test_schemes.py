"""The choice of a transport scheme, and what is recorded of it."""

import json

import numpy as np
import pytest
from kits.toys import WEED, toy

from mallotus import coupler as c

CHANNEL = c.Grid.box((1, 40), "1 km")


def model():
    def start(self, now):
        now[self.weed] = np.exp(-(((np.arange(40) - 10) / 3) ** 2))

    def step(self, now):
        now.drift(self.weed, CHANNEL.to_faces(300, 0))

    return c.Model(CHANNEL, weed=toy(weed=c.stock(WEED, "m-2"), start=start, step=step))


def test_the_default_keeps_a_peak_that_upwind_spreads_and_results_name_each():
    upwind = model().with_transport("upwind").replace(name="kept").set({})
    runs = [each.run(days=50) for each in (model(), upwind)]
    assert [json.loads(run.mallotus_model)["transport"] for run in runs] == [
        "second-order",
        "upwind",
    ]
    sharp, spread = (float(run.weed[-1].max()) for run in runs)
    assert spread == pytest.approx((4.5 / (4.5 + 50 * 0.3 * 0.7)) ** 0.5, rel=0.02)  # by variances
    assert 0.8 < sharp < 1


def test_an_unknown_scheme_is_refused():
    with pytest.raises(c.ParameterError, match="upwind"):
        model().with_transport("upwnd")


def test_a_run_is_not_resumed_with_another_scheme(tmp_path):
    model().with_transport("upwind").run(days=2, out=tmp_path).close()
    with pytest.raises(c.DataError, match="the transport was upwind and is now second-order"):
        model().run(days=2, out=tmp_path, resume=True)


def test_a_restored_state_goes_on_with_its_own_scheme():
    first, second = model().with_transport("upwind").start(), model().start()
    with pytest.warns(c.MallotusWarning, match="upwind"):
        second.restore(first.save())
    for simulation in (first, second):
        simulation.advance(days=5)
    assert second.get("weed").tobytes() == first.get("weed").tobytes()
