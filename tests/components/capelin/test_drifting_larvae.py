"""Drifting larvae, against Beverton & Holt 1957 and sums done by hand."""

import numpy as np
import pytest
from kits.component_rigs import CELL_AREA, flows, start
from scipy.stats import lognorm

from mallotus.components import DriftingLarvae, variables as v
from mallotus.coupler import component, held, sends

SETTINGS = {
    "first_feeding": 0.5,
    "capacity": 100 * CELL_AREA,
    "mortality": 0,
    "hatching_length": 6,
    "growth": 0.2,
    "warming_effect": np.log(2) / 5,
    "graduation_day": 213,
    "length_spread": 0.3,
    "mass_coefficient": 3e-7,
    "mass_exponent": 3.5,
}


def sea_of(hatch, step="10 d", temperature=0, anomaly=0, **changes):
    """`hatch` gives the larvae per m2 that hatch in the steps that begin on some days."""

    @component
    class Hatchery:
        """Eggs."""

        larvae = sends(v.HATCHLINGS, "m-2")

        def step(self, now):
            classes = len(v.HATCHLINGS.axes[0])
            now.send(self.larvae, hatch.get(f"{now.date:%Y-%m-%d}", 0) / classes)

    roles = {"larvae": DriftingLarvae(**SETTINGS | changes), "eggs": Hatchery()}
    roles["climate"] = held(v.TEMPERATURE_ANOMALY, anomaly)
    return start(step=step, temperature=held(v.TEMPERATURE, temperature), **roles)


def graduated(sea, date):
    sea.advance(date)
    return -flows(sea, "larvae")["graduated"] / CELL_AREA


@pytest.mark.parametrize(
    ("hatch", "feeding"),
    [
        ({}, 0),
        ({"2001-06-01": 1e-6}, 5e-7),
        ({"2001-06-01": 200}, 50),
        ({"2001-06-01": 20, "2001-06-11": 130, "2001-07-01": 50}, 50),
        ({"2001-06-01": 100, "2001-08-11": 100}, 50),
        ({"2001-06-01": 2e9}, 100),
    ],
    ids=["none", "few", "at once", "in batches", "some after graduation", "very many"],
)
def test_a_seasons_hatch_follows_beverton_and_holt(hatch, feeding):
    assert graduated(sea_of(hatch), "2001-09-01") == pytest.approx(feeding)


def test_each_season_starts_afresh_though_none_survived_the_last():
    sea = sea_of({"2001-06-01": 200, "2002-01-11": 200})
    sea.advance(days=10)
    sea.stock("larvae").remove(1, "eaten")
    sea.advance("2002-01-21")
    assert sea.get("larvae").item() == pytest.approx(50)


@pytest.mark.parametrize("step", ["2 d", "10 d"])
@pytest.mark.parametrize(("temperature", "rate"), [(0, 0.2), (5, 0.4)])
def test_they_die_and_grow_at_steady_rates(step, temperature, rate):
    sea = sea_of({"2001-06-01": 200}, step, temperature, mortality=0.02)
    sea.step()
    first, length = (sea.get(name).item() for name in ("larvae", "larval_length_sum"))
    sea.advance(days=50)
    number = sea.get("larvae").item()
    assert number == pytest.approx(first * np.exp(-0.02 * 50))
    assert sea.get("larval_length_sum").item() / number == pytest.approx(length / first + rate * 50)


@pytest.mark.parametrize(("step", "days"), [("2 d", 2), ("10 d", 10)])
def test_hatchlings_meet_half_of_the_step_that_they_hatch_in(step, days):
    sea = sea_of({"2001-06-01": 2e-6}, step, mortality=0.02)
    sea.step()
    mean_survival = -np.expm1(-0.02 * days) / (0.02 * days)
    assert sea.get("larvae").item() == pytest.approx(1e-6 * mean_survival, rel=0.004)


@pytest.mark.parametrize("step", ["1 d", "7 d", "10 d"])
def test_they_graduate_as_the_day_begins_in_any_step(step):
    sea = sea_of({"2001-06-01": 2e-6}, step, mortality=0.02)
    sea.step()
    first, days = sea.get("larvae").item(), int(step[:-2])
    assert graduated(sea, "2001-09-01") == pytest.approx(first * np.exp(-0.02 * (61 - days)))


def test_all_graduate_on_the_day_with_lognormal_lengths():
    sea = sea_of({"2001-06-01": 100}, "1 d", graduation_day=163, capacity=1e30)
    assert graduated(sea, "2001-06-11") == 0
    assert graduated(sea, "2001-06-12") == pytest.approx(50)
    lengths = lognorm(0.3, scale=6 + 10.5 * 0.2)
    shorter = np.cumsum(sea.get("graduates").ravel())[:-1] / 50
    assert shorter == pytest.approx(lengths.cdf(10 * np.array(v.LARVAL_LENGTHS.edges[1:-1])))
    mean_mass = 3e-7 * (6 + 10.5 * 0.2) ** 3.5 * np.exp((3.5 * 0.3) ** 2 / 2)
    assert sea.get("graduate_biomass").sum() / 50 == pytest.approx(mean_mass, rel=0.05)


def test_a_warm_year_has_room_for_more():
    sea = sea_of({"2001-06-01": 400}, anomaly=0.5, warm_year_effect=np.log(4))
    assert graduated(sea, "2001-09-01") == pytest.approx(1 / (1 / 200 + 1 / 200))
