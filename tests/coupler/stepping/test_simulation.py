import gc
import json
import weakref

import numpy as np
import pint
import pytest
from hypothesis import given, strategies as st
from kits.toys import WET_AREA, Weed, bits, meadow, seeded

from mallotus.coupler import DataError, ParameterError
from mallotus.coupler._model.simulation import Snapshot


@seeded
@given(st.integers(0, 30), st.sampled_from(["2000-09-01", "2000-10-01", "1990-12-17"]))
def test_a_restart_changes_no_bit(steps, start):
    first = meadow().start(start, seed=4)
    for _ in range(steps):
        first.step()
    saved = first.save()
    second = meadow().start(seed=4 + steps % 2)
    second.advance(days=7)
    second.restore(Snapshot(json.loads(json.dumps(saved.facts)), saved.arrays))
    first.advance(days=50)
    second.advance(days=50)
    assert bits(first) == bits(second)


def test_another_assembly_is_refused_with_the_difference():
    saved = meadow().start().save()
    other = meadow(weed=Weed(sowing=3)).start()
    with pytest.raises(DataError, match=r"weed.sowing was 2.0 and is now 3.0"):
        other.restore(saved)
    other.restore(saved, same_parameters=False)
    with pytest.raises(DataError, match="the role 'grazer' is gone"):
        meadow().without("grazer").start().restore(saved)


def test_a_dropped_simulation_frees_its_stocks_at_once():
    """A worker runs hundreds, and the collector of cycles counts objects, not megabytes."""
    gc.disable()
    try:
        simulation = meadow().start()
        simulation.advance(days=30)
        stock = weakref.ref(simulation.stock("weed"))
        assert stock() is not None
        del simulation
        assert stock() is None
    finally:
        gc.enable()


def test_get_and_set_convert_units():
    simulation = meadow().start()
    simulation.get("heat")[...] = 99
    assert simulation.get("heat", "K") == pytest.approx(278.15)
    for value, units in ((280.15, "K"), ("280.15 K", None), (pint.Quantity(280.15, "K"), None)):
        simulation.set("heat", 0)
        simulation.set("heat", value, units)
        assert simulation.get("heat") == pytest.approx(7)


def test_setting_a_stock_is_booked():
    simulation = meadow().start()
    simulation.set("weed", 130)
    assert simulation.get("weed")[0].tolist() == [0, 130, 130]
    assert simulation.budgets[0].flows == {"set from outside": pytest.approx(30 * WET_AREA)}


def test_an_input_with_no_writer_can_be_set():
    simulation = meadow().without("weather", "grazer").start()
    simulation.set("heat", 139, "K")
    simulation.advance(days=7)
    assert simulation.get("weed")[1] == pytest.approx(107)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda s: s.get("haet"), "Did you mean 'heat'"),
        (lambda s: s.set("heat", [1, 2]), r"shaped \(2, 3\); got \(2,\)"),
        (lambda s: s.set("heat", np.nan), "holds a NaN"),
        (lambda s: s.set("weed", -1), "below zero"),
        (lambda s: s.set("seeds", 1), "grazer.seeds sends it anew"),
        (lambda s: s.stock("heat"), "not a stock"),
        (lambda s: s.advance("1999-01-01"), "Cannot go back"),
        (lambda s: s.advance(), "either a date or days"),
        (lambda s: s.advance(days=np.nan), "Give a finite number"),
        (lambda s: s.step(-5), "Give a whole number, from 1"),
        (lambda s: s.model.start(threads=0), "threads is 0"),
        (lambda s: s.model.start(seed=0.5), "seed is 0.5"),
    ],
)
def test_bad_input_loses_nothing(action, message):
    simulation = meadow().start()
    with pytest.raises(ParameterError, match=message):
        action(simulation)
    assert bits(simulation) == bits(meadow().start())
