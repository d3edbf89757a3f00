from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pyproj
import pytest

from mallotus.components._sea import circulation, steering
from mallotus.components._sea.barents import barents_grid, depth_at
from mallotus.components._sea.circulation import currents
from mallotus.coupler import DataError, Grid, Model, Variable, component, stock
from mallotus.coupler._basics.projection import projected_grid

ARROWS = Path(__file__).parents[4] / "shared" / "data" / "stations" / "current_arrows.csv"


def part(grid, rows, columns):
    maps = ("lon", "lat", "wet", "dx", "dy", "angle", "depth")
    cut = {name: getattr(grid, name)[rows, columns] for name in maps}
    return attrs.evolve(grid, x=grid.x[columns], y=grid.y[rows], **cut)


def compass(grid, current, lon, lat):
    east, north = grid.to_compass(*grid.to_centres(current))
    return grid.sample(east, lon, lat) + 1j * grid.sample(north, lon, lat)


def assert_conserving(grid):
    for current in currents(grid):
        u, v = current * grid.face_length
        divergence = np.diff(u[:-1], axis=1) + np.diff(v[:, :-1], axis=0)
        assert np.abs(divergence).max() < 1e-12 * np.abs(u).max()
        assert not current[grid.face_length == 0].any()


@pytest.mark.parametrize("km", [10, 20, 33, 80])
def test_currents_conserve_water_at_believable_speeds(km):
    grid = barents_grid(km)
    assert_conserving(grid)
    for current in currents(grid):
        shelf = np.hypot(*grid.to_centres(current))[grid.wet & (grid.depth < 500)]
        assert 0.02 < np.median(shelf) < 0.06
        assert 0.1 < np.abs(current).max() < 0.8


def test_about_two_sverdrups_enter_between_norway_and_bear_island():
    grid = barents_grid(10)
    stream = steering.transport(grid).reshape(grid.face_shape[1:])[:-1, :-1]
    norway, island = (stream.flat[grid.distance_from(19, lat).argmin()] for lat in (69, 74.45))
    assert island - norway == pytest.approx(2e6, rel=0.2)


@pytest.mark.parametrize(
    ("lon", "lat", "towards"),
    [
        pytest.param(26, 71.4, 1, id="Norwegian Coastal Current"),
        pytest.param(36, 69.4, 1 - 1j, id="Murman Coastal Current"),
        pytest.param(9, 78.3, 1j, id="West Spitsbergen Current"),
        pytest.param(26, 77.8, -1j, id="East Spitsbergen Current"),
        pytest.param(22, 74.7, -1 - 1j, id="Bear Island Current"),
        pytest.param(64, 77, 1, id="outflow north of Novaya Zemlya"),
    ],
)
def test_named_currents_run_the_right_way(lon, lat, towards):
    grid = barents_grid(20)
    for current in currents(grid):
        assert abs(np.angle(compass(grid, current, lon, lat) / towards, deg=True)) < 60


def test_the_coastal_current_is_fastest_at_the_surface():
    grid = barents_grid(20)
    upper, surface = (abs(compass(grid, current, 26, 71.3)) for current in currents(grid))
    assert 0.1 < upper < surface < 0.35


@pytest.mark.skipif(not ARROWS.exists(), reason="needs the chart of currents in ../shared/data")
@pytest.mark.parametrize("km", [20, 80])
@pytest.mark.parametrize(("kind", "target"), [("Atlantic", 0.8), ("Arctic", 0.6)])
def test_currents_follow_the_chart(km, kind, target):
    grid, points = barents_grid(km), pd.read_csv(ARROWS).query(f"type == '{kind}'")
    joined = points.group.values[1:] == points.group.values[:-1]
    places, earth = points[["long", "lat"]].values, pyproj.Geod(ellps="WGS84")
    start, end = places[:-1][joined].T, places[1:][joined].T
    bearing, _, length = earth.inv(*start, *end)
    lon, lat, back = earth.fwd(*start, bearing, length / 2)
    for current in currents(grid):
        along = (compass(grid, current, lon, lat) * np.exp(1j * np.radians(back + 90))).real
        assert np.mean(along[np.isfinite(along) & (length > 0)] > 0) >= target


@pytest.mark.parametrize(
    "make",
    [
        lambda: barents_grid(40),
        lambda: projected_grid(
            "+proj=stere +lat_0=90 +lat_ts=75 +lon_0=70 +ellps=WGS84",
            (-1400e3, -700e3, -1700e3, -1000e3), 25, depth_at, name="turned",
        ),
    ],
    ids=["coarser", "another projection"],
)  # fmt: skip
def test_other_grids_get_much_the_same_currents(make):
    grid, fine = make(), barents_grid(10)
    places = grid.lon[grid.wet & ~grid.coastal], grid.lat[grid.wet & ~grid.coastal]
    found, expected = (compass(each, currents(each)[1], *places) for each in (grid, fine))
    assert np.nanmedian(abs(found - expected)) < 0.25 * np.nanmedian(abs(expected))
    assert_conserving(grid)


@pytest.mark.parametrize("rows", [slice(5, 40), slice(30, 40)], ids=["with land", "open sea"])
def test_a_cut_out_keeps_its_currents_unless_it_is_walled(rows):
    whole, columns = barents_grid(20), slice(35, 60)
    cut = part(whole, rows, columns)
    expected = whole.to_centres(currents(whole)[1])[:, rows, columns]
    assert cut.to_centres(currents(cut)[1]) == pytest.approx(expected, abs=0.005)
    assert_conserving(cut)
    assert_conserving(attrs.evolve(cut, closed=True))


def test_a_grid_whose_rows_run_southwards_gets_the_same_flow():
    grid = barents_grid(80)
    flipped = part(grid, slice(None, None, -1), slice(None))
    u, v = flipped.to_centres(currents(flipped)[0])[:, ::-1]
    assert np.stack([u, -v]) == pytest.approx(grid.to_centres(currents(grid)[0]), abs=1e-6)


def test_currents_are_made_once_and_cannot_be_changed():
    upper, _ = currents(barents_grid(80))
    assert currents(barents_grid(80))[0] is upper
    assert not upper.flags.writeable


@pytest.mark.parametrize("corner", [(2, 55), (26, 68), (40, -70)], ids=["south", "inland", "far"])
def test_another_sea_is_refused(corner):
    with pytest.raises(DataError, match=r"Barents Sea only, and 4 of the 4 .*'mine'.*barents_grid"):
        currents(Grid.box((2, 2), corner=corner, name="mine"))


def test_a_single_row_is_refused():
    with pytest.raises(DataError, match="one cell wide"):
        currents(Grid.box((1, 4), corner=(30, 73)))


@component
class Larvae:
    """Hatch off Finnmark and drift."""

    density = stock(Variable("tracer", "m-2", substance="individuals", typical=1), "m-2")

    def start(self, now):
        now[self.density] = 1.0 * now.grid.wet * (now.grid.distance_from(27, 71) < 100e3)

    def step(self, now):
        now.drift(self.density, currents(now.grid)[1] * 86_400)


def test_larvae_from_finnmark_drift_east_of_30_degrees_by_october():
    grid = barents_grid(40)
    tracer = Model(grid, start="2001-05-01", larvae=Larvae()).run(days=153).tracer.fillna(0).values
    released, there = grid.total(tracer[0]), (grid.lon > 30) & (grid.lon < 57)
    assert grid.total(tracer[-1] * there) > 0.8 * released


def test_the_stored_solution_is_that_of_the_code():
    stored, solved = circulation._finest(), circulation.solved()
    remedy = "Run tools/climatology/water_flow.py"
    for old, new in zip(stored, solved, strict=True):
        assert old.shape == new.shape, remedy
        assert abs(1.0 * old - new).max() <= 1e-9 * abs(1.0 * new).max(), remedy
