"""Copepods: Reed & Balchen 1982, 4.5."""

import numpy as np
import pytest
from kits.component_rigs import CELL, CELL_AREA, by_class, flows, start
from numpy.testing import assert_allclose

from mallotus.components import Copepods
from mallotus.components.variables import ICE, TEMPERATURE
from mallotus.coupler import held

ASSUMED = {
    "stage_shares": (0.1, 0.2, 0.3, 0.15, 0.25),
    "stage_positions": (0.001, 0.01, 0.1, 0.5, 1),
    "carbon_share": 0.1,
    "female_share": 0.5,
    "waking_lead": 10,
    "waking_length": 40,
    "inflow": 0,
    "latitudes": (75, 80),  # the cell lies to the south of both
}


def sea_with(stages, date, temperature=5, ice=0, **changes):
    sea = start(
        date=date,
        copepods=Copepods(**ASSUMED | changes),
        temperature=held(TEMPERATURE, temperature),
        ice=held(ICE, ice),
    )
    sea.set("copepods", by_class(stages))
    return sea


def test_weight_follows_the_tanh_curve():
    mass = sea_with([0] * 5, "2001-01-01").get("copepod_mass", "mg")
    assert_allclose(mass, [0.006, 0.06, 0.5921, 2.2848, 2.8921], rtol=2e-4)


def test_a_life_lasts_the_papers_development_time():
    sea = sea_with([1, 0, 0, 0, 0], "2001-01-01", temperature=10, egg_rate=0, waking_length=365)
    days_lived = 0
    for _ in range(250):
        days_lived += sea.get("copepods").sum()
        sea.advance(days=1)
    assert days_lived == pytest.approx(140 * np.exp(-1.3), rel=1e-6)


@pytest.mark.parametrize(
    ("south", "first", "days"), [(1, "03-15", 90), (-4, "05-15", 50), (-9, "07-15", 10)]
)
def test_the_egg_season_is_later_and_shorter_to_the_north(south, first, days):
    latitudes = tuple(CELL.lat.item() + south + np.array([0, 8]))
    sea = sea_with([0, 0, 0, 0, 2], "2001-03-01", latitudes=latitudes, development_time=1e12)
    sea.advance(f"2001-{first}")
    assert flows(sea, "copepods")["laid"] / CELL_AREA == pytest.approx(0, abs=1e-9)
    sea.advance(days=1)
    assert flows(sea, "copepods")["laid"] / CELL_AREA == pytest.approx(10)
    sea.advance("2001-08-01")
    assert flows(sea, "copepods")["laid"] / CELL_AREA == pytest.approx(10 * days)


@pytest.mark.parametrize("barren", [{"ice": 1}, {"temperature": -0.1}])
def test_only_stage_five_survives_ice_and_cold(barren):
    sea = sea_with([1] * 5, "2001-04-01", **barren)
    sea.advance(days=20)
    assert_allclose(sea.get("copepods").ravel(), np.exp([-1, -1, -1, 0, -1]))


def test_stage_five_sleeps_through_the_winter_and_wakes_before_the_season():
    sea = sea_with([0, 0, 0, 1, 0], "2000-12-01")
    sea.advance("2001-03-05")
    assert_allclose(sea.get("copepods").ravel(), [0, 0, 0, 1, 0], atol=1e-12)
    sea.advance(days=1)
    assert sea.get("copepods")[4].item() == pytest.approx(1 / (0.15 * 140 * np.exp(-0.65)))


def test_biomass_is_held_at_25_g_per_m2():
    sea = sea_with([0, 0, 0, 0, 8000], "2001-04-01")
    sea.advance(days=30)
    assert sea.get("copepods").ravel() @ sea.get("copepod_mass", "g") == pytest.approx(25)
